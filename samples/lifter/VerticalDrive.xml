<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="VerticalDrive" Comment="The motor that lifts the sledge, and its two limit switches.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="Up"/>
      <VarDeclaration Name="NotUp"/>
      <VarDeclaration Name="Down"/>
      <VarDeclaration Name="NotDown"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Low"/>
      <VarDeclaration Name="High"/>
      <VarDeclaration Name="S7"/>
      <VarDeclaration Name="NotS7"/>
      <VarDeclaration Name="S8"/>
      <VarDeclaration Name="NotS8"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <ModuleInstance Name="Status" Type="MovingStatus2D"/>
    <ModuleInstance Name="Position" Type="LiftPosition"/>
    <ModuleInstance Name="LowSwitch" Type="DelaySensor"/>
    <ModuleInstance Name="HighSwitch" Type="DelaySensor"/>
    <condarc StartPoint="Status.Forward" EndPoint="Position.Up"/>
    <condarc StartPoint="Status.Backward" EndPoint="Position.Down"/>
    <condarc StartPoint="Position.Low" EndPoint="Low"/>
    <condarc StartPoint="Position.High" EndPoint="High"/>
    <condarc StartPoint="Up" EndPoint="Status.FWD"/>
    <condarc StartPoint="NotUp" EndPoint="Status.NotFWD"/>
    <condarc StartPoint="Down" EndPoint="Status.BACK"/>
    <condarc StartPoint="NotDown" EndPoint="Status.NotBACK"/>
    <condarc StartPoint="Position.Low" EndPoint="LowSwitch.In"/>
    <condarc StartPoint="Position.NotLow" EndPoint="LowSwitch.NotIn"/>
    <condarc StartPoint="Position.High" EndPoint="HighSwitch.In"/>
    <condarc StartPoint="Position.NotHigh" EndPoint="HighSwitch.NotIn"/>
    <condarc StartPoint="LowSwitch.Q" EndPoint="S7"/>
    <condarc StartPoint="LowSwitch.NotQ" EndPoint="NotS7"/>
    <condarc StartPoint="HighSwitch.Q" EndPoint="S8"/>
    <condarc StartPoint="HighSwitch.NotQ" EndPoint="NotS8"/>
  </SNS>
</FBType>
