<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="SlowTank" Comment="A tank, its inlet valve and their controller.">
  <InterfaceList>
    <EventOutputs>
      <Event Name="Done"/>
    </EventOutputs>
    <OutputVars>
      <VarDeclaration Name="Full"/>
      <VarDeclaration Name="Valve"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <ModuleInstance Name="Control" Type="LevelControl"/>
    <ModuleInstance Name="Inlet" Type="SlowValve"/>
    <ModuleInstance Name="Vessel" Type="Vessel"/>
    <evarc StartPoint="Control.Shut" EndPoint="Inlet.Shut"/>
    <evarc StartPoint="Control.Reopen" EndPoint="Inlet.Reopen"/>
    <evarc StartPoint="Inlet.Done" EndPoint="Done"/>
    <condarc StartPoint="Inlet.Open" EndPoint="Vessel.Open"/>
    <condarc StartPoint="Inlet.Open" EndPoint="Valve"/>
    <condarc StartPoint="Inlet.Closed" EndPoint="Vessel.Closed"/>
    <condarc StartPoint="Vessel.Full" EndPoint="Control.Full"/>
    <condarc StartPoint="Vessel.Full" EndPoint="Full"/>
    <condarc StartPoint="Vessel.NotFull" EndPoint="Control.NotFull"/>
  </SNS>
</FBType>
