<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="TankPlant" Comment="The vessel and its level sensor.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="Valve"/>
      <VarDeclaration Name="NotValve"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Full"/>
      <VarDeclaration Name="NotFull"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <ModuleInstance Name="Vessel" Type="Vessel"/>
    <ModuleInstance Name="Sensor" Type="DelaySensor"/>
    <condarc StartPoint="Valve" EndPoint="Vessel.Valve"/>
    <condarc StartPoint="NotValve" EndPoint="Vessel.NotValve"/>
    <condarc StartPoint="Vessel.Full" EndPoint="Sensor.In"/>
    <condarc StartPoint="Vessel.NotFull" EndPoint="Sensor.NotIn"/>
    <condarc StartPoint="Sensor.Q" EndPoint="Full"/>
    <condarc StartPoint="Sensor.NotQ" EndPoint="NotFull"/>
  </SNS>
</FBType>
