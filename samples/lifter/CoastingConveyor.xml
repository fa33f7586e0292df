<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="CoastingConveyor" Comment="Faulty: its belt runs on after a failure.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Enter"/>
      <Event Name="FAILURE"/>
      <Event Name="RESUME"/>
    </EventInputs>
    <EventOutputs>
      <Event Name="Leave"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="FWD"/>
      <VarDeclaration Name="NotFWD"/>
      <VarDeclaration Name="NextTakes"/>
      <VarDeclaration Name="NextIsThere"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="SENS"/>
      <VarDeclaration Name="NotSENS"/>
      <VarDeclaration Name="Moving"/>
      <VarDeclaration Name="Empty"/>
      <VarDeclaration Name="AtEnd"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <ModuleInstance Name="Status" Type="CoastingStatus"/>
    <ModuleInstance Name="Position" Type="BeltPosition"/>
    <ModuleInstance Name="Sensor" Type="DelaySensor"/>
    <evarc StartPoint="Enter" EndPoint="Position.Enter"/>
    <evarc StartPoint="FAILURE" EndPoint="Status.FAILURE"/>
    <evarc StartPoint="RESUME" EndPoint="Status.RESUME"/>
    <evarc StartPoint="Position.Leave" EndPoint="Leave"/>
    <condarc StartPoint="NextTakes" EndPoint="Position.NextTakes"/>
    <condarc StartPoint="NextIsThere" EndPoint="Position.NextIsThere"/>
    <condarc StartPoint="Status.Moving" EndPoint="Position.Moving"/>
    <condarc StartPoint="Status.Moving" EndPoint="Moving"/>
    <condarc StartPoint="Position.Empty" EndPoint="Empty"/>
    <condarc StartPoint="Position.AtEnd" EndPoint="AtEnd"/>
    <condarc StartPoint="FWD" EndPoint="Status.FWD"/>
    <condarc StartPoint="NotFWD" EndPoint="Status.NotFWD"/>
    <condarc StartPoint="Position.AtEnd" EndPoint="Sensor.In"/>
    <condarc StartPoint="Position.NotAtEnd" EndPoint="Sensor.NotIn"/>
    <condarc StartPoint="Sensor.Q" EndPoint="SENS"/>
    <condarc StartPoint="Sensor.NotQ" EndPoint="NotSENS"/>
  </SNS>
</FBType>
