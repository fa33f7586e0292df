<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Cylinder" Comment="The cylinder in closed loop with its controller." Steps="single">
  <InterfaceList>
    <OutputVars>
      <VarDeclaration Name="FWD"/>
      <VarDeclaration Name="BACK"/>
      <VarDeclaration Name="START"/>
      <VarDeclaration Name="END"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <ModuleInstance Name="Control" Type="Sequence"/>
    <ModuleInstance Name="Fwd" Type="Latch"/>
    <ModuleInstance Name="Back" Type="Latch"/>
    <ModuleInstance Name="Plant" Type="Plant"/>
    <evarc StartPoint="Control.INIT" EndPoint="Plant.INIT"/>
    <evarc StartPoint="Control.SetFwd" EndPoint="Fwd.SET"/>
    <evarc StartPoint="Control.ResetFwd" EndPoint="Fwd.RESET"/>
    <evarc StartPoint="Control.SetBack" EndPoint="Back.SET"/>
    <evarc StartPoint="Control.ResetBack" EndPoint="Back.RESET"/>
    <condarc StartPoint="Fwd.Q" EndPoint="Plant.FWD"/>
    <condarc StartPoint="Fwd.Q" EndPoint="FWD"/>
    <condarc StartPoint="Fwd.not Q" EndPoint="Plant.not FWD"/>
    <condarc StartPoint="Back.Q" EndPoint="Plant.BACK"/>
    <condarc StartPoint="Back.Q" EndPoint="BACK"/>
    <condarc StartPoint="Back.not Q" EndPoint="Plant.not BACK"/>
    <condarc StartPoint="Plant.START" EndPoint="Control.START"/>
    <condarc StartPoint="Plant.START" EndPoint="START"/>
    <condarc StartPoint="Plant.END" EndPoint="Control.END"/>
    <condarc StartPoint="Plant.END" EndPoint="END"/>
  </SNS>
</FBType>
