<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Conveyor2D" Comment="The belt of the sledge, which runs either way.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Enter"/>
    </EventInputs>
    <EventOutputs>
      <Event Name="Leave"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="FWD"/>
      <VarDeclaration Name="NotFWD"/>
      <VarDeclaration Name="BACK"/>
      <VarDeclaration Name="NotBACK"/>
      <VarDeclaration Name="NextTakes"/>
      <VarDeclaration Name="NextIsThere"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="SENS"/>
      <VarDeclaration Name="NotSENS"/>
      <VarDeclaration Name="Takes"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <ModuleInstance Name="Status" Type="MovingStatus2D"/>
    <ModuleInstance Name="Position" Type="SledgePosition"/>
    <ModuleInstance Name="Sensor" Type="DelaySensor"/>
    <evarc StartPoint="Enter" EndPoint="Position.Enter"/>
    <evarc StartPoint="Position.Leave" EndPoint="Leave"/>
    <condarc StartPoint="NextTakes" EndPoint="Position.NextTakes"/>
    <condarc StartPoint="NextIsThere" EndPoint="Position.NextIsThere"/>
    <condarc StartPoint="Status.Forward" EndPoint="Position.Inwards"/>
    <condarc StartPoint="Status.Forward" EndPoint="Takes"/>
    <condarc StartPoint="Status.Backward" EndPoint="Position.Outwards"/>
    <condarc StartPoint="FWD" EndPoint="Status.FWD"/>
    <condarc StartPoint="NotFWD" EndPoint="Status.NotFWD"/>
    <condarc StartPoint="BACK" EndPoint="Status.BACK"/>
    <condarc StartPoint="NotBACK" EndPoint="Status.NotBACK"/>
    <condarc StartPoint="Position.Inside" EndPoint="Sensor.In"/>
    <condarc StartPoint="Position.NotInside" EndPoint="Sensor.NotIn"/>
    <condarc StartPoint="Sensor.Q" EndPoint="SENS"/>
    <condarc StartPoint="Sensor.NotQ" EndPoint="NotSENS"/>
  </SNS>
</FBType>
