<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="LifterPlant" Comment="Three conveyors and a vertical drive, with the machines and the person around them.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="M1_CW"/>
      <VarDeclaration Name="NotM1_CW"/>
      <VarDeclaration Name="M1_CCW"/>
      <VarDeclaration Name="NotM1_CCW"/>
      <VarDeclaration Name="M2"/>
      <VarDeclaration Name="NotM2"/>
      <VarDeclaration Name="M3"/>
      <VarDeclaration Name="NotM3"/>
      <VarDeclaration Name="Up"/>
      <VarDeclaration Name="NotUp"/>
      <VarDeclaration Name="Down"/>
      <VarDeclaration Name="NotDown"/>
      <VarDeclaration Name="Ready"/>
      <VarDeclaration Name="NotReady"/>
      <VarDeclaration Name="Alarm"/>
      <VarDeclaration Name="NotAlarm"/>
      <VarDeclaration Name="Lamp"/>
      <VarDeclaration Name="NotLamp"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="B1"/>
      <VarDeclaration Name="NotB1"/>
      <VarDeclaration Name="B2"/>
      <VarDeclaration Name="NotB2"/>
      <VarDeclaration Name="B3"/>
      <VarDeclaration Name="NotB3"/>
      <VarDeclaration Name="B5"/>
      <VarDeclaration Name="NotB5"/>
      <VarDeclaration Name="S7"/>
      <VarDeclaration Name="NotS7"/>
      <VarDeclaration Name="S8"/>
      <VarDeclaration Name="NotS8"/>
      <VarDeclaration Name="Start"/>
      <VarDeclaration Name="NotStart"/>
      <VarDeclaration Name="Stop"/>
      <VarDeclaration Name="NotStop"/>
      <VarDeclaration Name="Ack"/>
      <VarDeclaration Name="NotAck"/>
      <VarDeclaration Name="NextFree"/>
      <VarDeclaration Name="NotNextFree"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <ModuleInstance Name="Before" Type="Feeder"/>
    <ModuleInstance Name="Low_Conv" Type="Conveyor"/>
    <ModuleInstance Name="Sledge_Conv" Type="Conveyor2D"/>
    <ModuleInstance Name="Up_Conv" Type="Conveyor"/>
    <ModuleInstance Name="Vertical" Type="VerticalDrive"/>
    <ModuleInstance Name="After" Type="Taker"/>
    <ModuleInstance Name="Jam" Type="Jam"/>
    <ModuleInstance Name="NoJam" Type="Reliable"/>
    <ModuleInstance Name="Operator" Type="Operator"/>
    <ModuleInstance Name="Barrier" Type="Intruder"/>
    <condarc StartPoint="Ready" EndPoint="Before.Ready"/>
    <condarc StartPoint="Low_Conv.Empty" EndPoint="Before.Empty"/>
    <condarc StartPoint="Low_Conv.Moving" EndPoint="Before.Moving"/>
    <condarc StartPoint="Low_Conv.Moving" EndPoint="Jam.Moving"/>
    <evarc StartPoint="Before.Pallet" EndPoint="Low_Conv.Enter"/>
    <evarc StartPoint="Low_Conv.Leave" EndPoint="Sledge_Conv.Enter"/>
    <evarc StartPoint="Sledge_Conv.Leave" EndPoint="Up_Conv.Enter"/>
    <evarc StartPoint="Sledge_Conv.Leave" EndPoint="Barrier.Chance"/>
    <evarc StartPoint="Up_Conv.Leave" EndPoint="After.Pallet"/>
    <evarc StartPoint="Up_Conv.Leave" EndPoint="Operator.PalletOut"/>
    <condarc StartPoint="Sledge_Conv.Takes" EndPoint="Low_Conv.NextTakes"/>
    <condarc StartPoint="Sledge_Conv.Takes" EndPoint="Jam.Taken"/>
    <condarc StartPoint="Vertical.Low" EndPoint="Low_Conv.NextIsThere"/>
    <condarc StartPoint="Up_Conv.Moving" EndPoint="Sledge_Conv.NextTakes"/>
    <condarc StartPoint="Vertical.High" EndPoint="Sledge_Conv.NextIsThere"/>
    <condarc StartPoint="After.Free" EndPoint="Up_Conv.NextTakes"/>
    <condarc StartPoint="After.Free" EndPoint="Up_Conv.NextIsThere"/>
    <condarc StartPoint="Low_Conv.AtEnd" EndPoint="Jam.AtEnd"/>
    <condarc StartPoint="Low_Conv.Empty" EndPoint="Jam.Empty"/>
    <evarc StartPoint="Jam.FAILURE" EndPoint="Low_Conv.FAILURE"/>
    <evarc StartPoint="Jam.RESUME" EndPoint="Low_Conv.RESUME"/>
    <condarc StartPoint="Alarm" EndPoint="Operator.Alarm"/>
    <condarc StartPoint="M3" EndPoint="Low_Conv.FWD"/>
    <condarc StartPoint="NotM3" EndPoint="Low_Conv.NotFWD"/>
    <condarc StartPoint="M2" EndPoint="Up_Conv.FWD"/>
    <condarc StartPoint="NotM2" EndPoint="Up_Conv.NotFWD"/>
    <condarc StartPoint="M1_CW" EndPoint="Sledge_Conv.FWD"/>
    <condarc StartPoint="NotM1_CW" EndPoint="Sledge_Conv.NotFWD"/>
    <condarc StartPoint="M1_CCW" EndPoint="Sledge_Conv.BACK"/>
    <condarc StartPoint="NotM1_CCW" EndPoint="Sledge_Conv.NotBACK"/>
    <condarc StartPoint="Up" EndPoint="Vertical.Up"/>
    <condarc StartPoint="NotUp" EndPoint="Vertical.NotUp"/>
    <condarc StartPoint="Down" EndPoint="Vertical.Down"/>
    <condarc StartPoint="NotDown" EndPoint="Vertical.NotDown"/>
    <condarc StartPoint="Low_Conv.SENS" EndPoint="B1"/>
    <condarc StartPoint="Low_Conv.NotSENS" EndPoint="NotB1"/>
    <condarc StartPoint="Up_Conv.SENS" EndPoint="B2"/>
    <condarc StartPoint="Up_Conv.NotSENS" EndPoint="NotB2"/>
    <condarc StartPoint="Sledge_Conv.SENS" EndPoint="B3"/>
    <condarc StartPoint="Sledge_Conv.NotSENS" EndPoint="NotB3"/>
    <condarc StartPoint="Barrier.Blocked" EndPoint="B5"/>
    <condarc StartPoint="Barrier.NotBlocked" EndPoint="NotB5"/>
    <condarc StartPoint="Vertical.S7" EndPoint="S7"/>
    <condarc StartPoint="Vertical.NotS7" EndPoint="NotS7"/>
    <condarc StartPoint="Vertical.S8" EndPoint="S8"/>
    <condarc StartPoint="Vertical.NotS8" EndPoint="NotS8"/>
    <condarc StartPoint="After.Free" EndPoint="NextFree"/>
    <condarc StartPoint="After.NotFree" EndPoint="NotNextFree"/>
    <condarc StartPoint="Operator.Start" EndPoint="Start"/>
    <condarc StartPoint="Operator.NotStart" EndPoint="NotStart"/>
    <condarc StartPoint="Operator.Stop" EndPoint="Stop"/>
    <condarc StartPoint="Operator.NotStop" EndPoint="NotStop"/>
    <condarc StartPoint="Operator.Ack" EndPoint="Ack"/>
    <condarc StartPoint="Operator.NotAck" EndPoint="NotAck"/>
    <evarc StartPoint="NoJam.FAILURE" EndPoint="Up_Conv.FAILURE"/>
    <evarc StartPoint="NoJam.RESUME" EndPoint="Up_Conv.RESUME"/>
  </SNS>
</FBType>
