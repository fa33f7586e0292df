<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Plant" Comment="A pneumatic cylinder with a sensor at each end. Both sensors start at zero.">
  <InterfaceList>
    <EventInputs>
      <Event Name="INIT"/>
    </EventInputs>
    <InputVars>
      <VarDeclaration Name="FWD"/>
      <VarDeclaration Name="not FWD"/>
      <VarDeclaration Name="BACK"/>
      <VarDeclaration Name="not BACK"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="START"/>
      <VarDeclaration Name="END"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <ModuleInstance Name="Drive" Type="Drive"/>
    <ModuleInstance Name="Piston" Type="Piston"/>
    <ModuleInstance Name="StartSensor" Type="Latch"/>
    <ModuleInstance Name="EndSensor" Type="Latch"/>
    <evarc StartPoint="INIT" EndPoint="Piston.INIT"/>
    <condarc StartPoint="FWD" EndPoint="Drive.FWD"/>
    <condarc StartPoint="not FWD" EndPoint="Drive.not FWD"/>
    <condarc StartPoint="BACK" EndPoint="Drive.BACK"/>
    <condarc StartPoint="not BACK" EndPoint="Drive.not BACK"/>
    <condarc StartPoint="Drive.Forward" EndPoint="Piston.Forward"/>
    <condarc StartPoint="Drive.Backward" EndPoint="Piston.Backward"/>
    <evarc StartPoint="Piston.ReachedStart" EndPoint="StartSensor.SET"/>
    <evarc StartPoint="Piston.LeftStart" EndPoint="StartSensor.RESET"/>
    <evarc StartPoint="Piston.ReachedEnd" EndPoint="EndSensor.SET"/>
    <evarc StartPoint="Piston.LeftEnd" EndPoint="EndSensor.RESET"/>
    <condarc StartPoint="StartSensor.Q" EndPoint="START"/>
    <condarc StartPoint="EndSensor.Q" EndPoint="END"/>
  </SNS>
</FBType>
