<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="LifterPlcTimeout" Comment="The scanning PLC of the lifter.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="B1_in"/>
      <VarDeclaration Name="NotB1_in"/>
      <VarDeclaration Name="B2_in"/>
      <VarDeclaration Name="NotB2_in"/>
      <VarDeclaration Name="B3_in"/>
      <VarDeclaration Name="NotB3_in"/>
      <VarDeclaration Name="B5_in"/>
      <VarDeclaration Name="NotB5_in"/>
      <VarDeclaration Name="S7_in"/>
      <VarDeclaration Name="NotS7_in"/>
      <VarDeclaration Name="S8_in"/>
      <VarDeclaration Name="NotS8_in"/>
      <VarDeclaration Name="Start_in"/>
      <VarDeclaration Name="NotStart_in"/>
      <VarDeclaration Name="Stop_in"/>
      <VarDeclaration Name="NotStop_in"/>
      <VarDeclaration Name="Ack_in"/>
      <VarDeclaration Name="NotAck_in"/>
      <VarDeclaration Name="NextFree_in"/>
      <VarDeclaration Name="NotNextFree_in"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="M1_CW_out"/>
      <VarDeclaration Name="NotM1_CW_out"/>
      <VarDeclaration Name="M1_CCW_out"/>
      <VarDeclaration Name="NotM1_CCW_out"/>
      <VarDeclaration Name="M2_out"/>
      <VarDeclaration Name="NotM2_out"/>
      <VarDeclaration Name="M3_out"/>
      <VarDeclaration Name="NotM3_out"/>
      <VarDeclaration Name="Up_out"/>
      <VarDeclaration Name="NotUp_out"/>
      <VarDeclaration Name="Down_out"/>
      <VarDeclaration Name="NotDown_out"/>
      <VarDeclaration Name="Ready_out"/>
      <VarDeclaration Name="NotReady_out"/>
      <VarDeclaration Name="Alarm_out"/>
      <VarDeclaration Name="NotAlarm_out"/>
      <VarDeclaration Name="Lamp_out"/>
      <VarDeclaration Name="NotLamp_out"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <ModuleInstance Name="Scan" Type="ScanCycle"/>
    <ModuleInstance Name="Monitor" Type="ChangeMonitor"/>
    <ModuleInstance Name="Program" Type="LifterProgramTimeout"/>
    <ModuleInstance Name="B1" Type="PlcInput"/>
    <ModuleInstance Name="B2" Type="PlcInput"/>
    <ModuleInstance Name="B3" Type="PlcInput"/>
    <ModuleInstance Name="B5" Type="PlcInput"/>
    <ModuleInstance Name="S7" Type="PlcInput"/>
    <ModuleInstance Name="S8" Type="PlcInput"/>
    <ModuleInstance Name="Start" Type="PlcInput"/>
    <ModuleInstance Name="Stop" Type="PlcInput"/>
    <ModuleInstance Name="Ack" Type="PlcInput"/>
    <ModuleInstance Name="NextFree" Type="PlcInput"/>
    <ModuleInstance Name="Running" Type="BoolVar"/>
    <ModuleInstance Name="Enabled" Type="BoolVar"/>
    <ModuleInstance Name="Fault" Type="BoolVar"/>
    <ModuleInstance Name="Loading" Type="BoolVar"/>
    <ModuleInstance Name="Rising" Type="BoolVar"/>
    <ModuleInstance Name="Unloading" Type="BoolVar"/>
    <ModuleInstance Name="Lowering" Type="BoolVar"/>
    <ModuleInstance Name="UpperBusy" Type="BoolVar"/>
    <ModuleInstance Name="Delivering" Type="BoolVar"/>
    <ModuleInstance Name="Fetching" Type="BoolVar"/>
    <ModuleInstance Name="Passing" Type="BoolVar"/>
    <ModuleInstance Name="Timeout" Type="LoadTimer"/>
    <ModuleInstance Name="M1_CW" Type="PlcOutput"/>
    <ModuleInstance Name="M1_CCW" Type="PlcOutput"/>
    <ModuleInstance Name="M2" Type="PlcOutput"/>
    <ModuleInstance Name="M3" Type="PlcOutput"/>
    <ModuleInstance Name="Up" Type="PlcOutput"/>
    <ModuleInstance Name="Down" Type="PlcOutput"/>
    <ModuleInstance Name="Ready" Type="PlcOutput"/>
    <ModuleInstance Name="Alarm" Type="PlcOutput"/>
    <ModuleInstance Name="Lamp" Type="PlcOutput"/>
    <condarc StartPoint="Monitor.Due" EndPoint="Scan.Due"/>
    <evarc StartPoint="Scan.Read" EndPoint="Monitor.Take"/>
    <evarc StartPoint="Scan.Run" EndPoint="Program.Run"/>
    <evarc StartPoint="Program.Done" EndPoint="Scan.Done"/>
    <condarc StartPoint="B1_in" EndPoint="B1.In"/>
    <condarc StartPoint="NotB1_in" EndPoint="B1.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="B1.Read"/>
    <condarc StartPoint="B2_in" EndPoint="B2.In"/>
    <condarc StartPoint="NotB2_in" EndPoint="B2.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="B2.Read"/>
    <condarc StartPoint="B3_in" EndPoint="B3.In"/>
    <condarc StartPoint="NotB3_in" EndPoint="B3.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="B3.Read"/>
    <condarc StartPoint="B5_in" EndPoint="B5.In"/>
    <condarc StartPoint="NotB5_in" EndPoint="B5.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="B5.Read"/>
    <condarc StartPoint="S7_in" EndPoint="S7.In"/>
    <condarc StartPoint="NotS7_in" EndPoint="S7.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="S7.Read"/>
    <condarc StartPoint="S8_in" EndPoint="S8.In"/>
    <condarc StartPoint="NotS8_in" EndPoint="S8.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="S8.Read"/>
    <condarc StartPoint="Start_in" EndPoint="Start.In"/>
    <condarc StartPoint="NotStart_in" EndPoint="Start.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="Start.Read"/>
    <condarc StartPoint="Stop_in" EndPoint="Stop.In"/>
    <condarc StartPoint="NotStop_in" EndPoint="Stop.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="Stop.Read"/>
    <condarc StartPoint="Ack_in" EndPoint="Ack.In"/>
    <condarc StartPoint="NotAck_in" EndPoint="Ack.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="Ack.Read"/>
    <condarc StartPoint="NextFree_in" EndPoint="NextFree.In"/>
    <condarc StartPoint="NotNextFree_in" EndPoint="NextFree.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="NextFree.Read"/>
    <condarc StartPoint="M1_CW.Out" EndPoint="M1_CW_out"/>
    <condarc StartPoint="M1_CW.NotOut" EndPoint="NotM1_CW_out"/>
    <evarc StartPoint="Scan.Write" EndPoint="M1_CW.Write"/>
    <condarc StartPoint="M1_CCW.Out" EndPoint="M1_CCW_out"/>
    <condarc StartPoint="M1_CCW.NotOut" EndPoint="NotM1_CCW_out"/>
    <evarc StartPoint="Scan.Write" EndPoint="M1_CCW.Write"/>
    <condarc StartPoint="M2.Out" EndPoint="M2_out"/>
    <condarc StartPoint="M2.NotOut" EndPoint="NotM2_out"/>
    <evarc StartPoint="Scan.Write" EndPoint="M2.Write"/>
    <condarc StartPoint="M3.Out" EndPoint="M3_out"/>
    <condarc StartPoint="M3.NotOut" EndPoint="NotM3_out"/>
    <evarc StartPoint="Scan.Write" EndPoint="M3.Write"/>
    <condarc StartPoint="Up.Out" EndPoint="Up_out"/>
    <condarc StartPoint="Up.NotOut" EndPoint="NotUp_out"/>
    <evarc StartPoint="Scan.Write" EndPoint="Up.Write"/>
    <condarc StartPoint="Down.Out" EndPoint="Down_out"/>
    <condarc StartPoint="Down.NotOut" EndPoint="NotDown_out"/>
    <evarc StartPoint="Scan.Write" EndPoint="Down.Write"/>
    <condarc StartPoint="Ready.Out" EndPoint="Ready_out"/>
    <condarc StartPoint="Ready.NotOut" EndPoint="NotReady_out"/>
    <evarc StartPoint="Scan.Write" EndPoint="Ready.Write"/>
    <condarc StartPoint="Alarm.Out" EndPoint="Alarm_out"/>
    <condarc StartPoint="Alarm.NotOut" EndPoint="NotAlarm_out"/>
    <evarc StartPoint="Scan.Write" EndPoint="Alarm.Write"/>
    <condarc StartPoint="Lamp.Out" EndPoint="Lamp_out"/>
    <condarc StartPoint="Lamp.NotOut" EndPoint="NotLamp_out"/>
    <evarc StartPoint="Scan.Write" EndPoint="Lamp.Write"/>
    <condarc StartPoint="Loading.Q" EndPoint="Timeout.In"/>
    <condarc StartPoint="Loading.NotQ" EndPoint="Timeout.NotIn"/>
    <evarc StartPoint="B1.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="B2.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="B3.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="B5.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="S7.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="S8.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Start.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Stop.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Ack.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="NextFree.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Running.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Enabled.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Fault.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Loading.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Rising.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Unloading.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Lowering.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="UpperBusy.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Delivering.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Fetching.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Passing.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Timeout.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="M1_CW.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="M1_CCW.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="M2.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="M3.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Up.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Down.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Ready.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Alarm.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Lamp.Changed" EndPoint="Monitor.Change"/>
    <condarc StartPoint="Start.Q" EndPoint="Program.Start"/>
    <condarc StartPoint="Start.NotQ" EndPoint="Program.NotStart"/>
    <condarc StartPoint="Stop.NotQ" EndPoint="Program.NotStop"/>
    <condarc StartPoint="Stop.Q" EndPoint="Program.Stop"/>
    <condarc StartPoint="Fault.Q" EndPoint="Program.Fault"/>
    <condarc StartPoint="Fault.NotQ" EndPoint="Program.NotFault"/>
    <condarc StartPoint="Ack.Q" EndPoint="Program.Ack"/>
    <condarc StartPoint="Ack.NotQ" EndPoint="Program.NotAck"/>
    <condarc StartPoint="Running.Q" EndPoint="Program.Running"/>
    <condarc StartPoint="Running.NotQ" EndPoint="Program.NotRunning"/>
    <condarc StartPoint="Enabled.Q" EndPoint="Program.Enabled"/>
    <condarc StartPoint="Enabled.NotQ" EndPoint="Program.NotEnabled"/>
    <condarc StartPoint="Loading.NotQ" EndPoint="Program.NotLoading"/>
    <condarc StartPoint="Loading.Q" EndPoint="Program.Loading"/>
    <condarc StartPoint="Rising.NotQ" EndPoint="Program.NotRising"/>
    <condarc StartPoint="Rising.Q" EndPoint="Program.Rising"/>
    <condarc StartPoint="Unloading.NotQ" EndPoint="Program.NotUnloading"/>
    <condarc StartPoint="Unloading.Q" EndPoint="Program.Unloading"/>
    <condarc StartPoint="Lowering.NotQ" EndPoint="Program.NotLowering"/>
    <condarc StartPoint="Lowering.Q" EndPoint="Program.Lowering"/>
    <condarc StartPoint="S7.Q" EndPoint="Program.S7"/>
    <condarc StartPoint="S7.NotQ" EndPoint="Program.NotS7"/>
    <condarc StartPoint="B1.Q" EndPoint="Program.B1"/>
    <condarc StartPoint="B1.NotQ" EndPoint="Program.NotB1"/>
    <condarc StartPoint="B3.NotQ" EndPoint="Program.NotB3"/>
    <condarc StartPoint="B3.Q" EndPoint="Program.B3"/>
    <condarc StartPoint="Timeout.Q" EndPoint="Program.Timeout"/>
    <condarc StartPoint="Timeout.NotQ" EndPoint="Program.NotTimeout"/>
    <condarc StartPoint="S8.Q" EndPoint="Program.S8"/>
    <condarc StartPoint="S8.NotQ" EndPoint="Program.NotS8"/>
    <condarc StartPoint="UpperBusy.NotQ" EndPoint="Program.NotUpperBusy"/>
    <condarc StartPoint="UpperBusy.Q" EndPoint="Program.UpperBusy"/>
    <condarc StartPoint="B2.NotQ" EndPoint="Program.NotB2"/>
    <condarc StartPoint="B2.Q" EndPoint="Program.B2"/>
    <condarc StartPoint="Delivering.Q" EndPoint="Program.Delivering"/>
    <condarc StartPoint="Delivering.NotQ" EndPoint="Program.NotDelivering"/>
    <condarc StartPoint="NextFree.Q" EndPoint="Program.NextFree"/>
    <condarc StartPoint="NextFree.NotQ" EndPoint="Program.NotNextFree"/>
    <condarc StartPoint="Fetching.Q" EndPoint="Program.Fetching"/>
    <condarc StartPoint="Passing.Q" EndPoint="Program.Passing"/>
    <condarc StartPoint="Fetching.NotQ" EndPoint="Program.NotFetching"/>
    <condarc StartPoint="Passing.NotQ" EndPoint="Program.NotPassing"/>
    <condarc StartPoint="B5.NotQ" EndPoint="Program.NotB5"/>
    <condarc StartPoint="B5.Q" EndPoint="Program.B5"/>
    <condarc StartPoint="M1_CCW.NotQ" EndPoint="Program.NotM1_CCW"/>
    <condarc StartPoint="M1_CCW.Q" EndPoint="Program.M1_CCW"/>
    <condarc StartPoint="M1_CW.NotQ" EndPoint="Program.NotM1_CW"/>
    <condarc StartPoint="M1_CW.Q" EndPoint="Program.M1_CW"/>
    <evarc StartPoint="Program.SetRunning" EndPoint="Running.Set"/>
    <evarc StartPoint="Program.ResetRunning" EndPoint="Running.Reset"/>
    <evarc StartPoint="Program.ResetFault" EndPoint="Fault.Reset"/>
    <evarc StartPoint="Program.SetEnabled" EndPoint="Enabled.Set"/>
    <evarc StartPoint="Program.ResetEnabled" EndPoint="Enabled.Reset"/>
    <evarc StartPoint="Program.SetLoading" EndPoint="Loading.Set"/>
    <evarc StartPoint="Program.ResetLoading" EndPoint="Loading.Reset"/>
    <evarc StartPoint="Program.SetRising" EndPoint="Rising.Set"/>
    <evarc StartPoint="Program.ResetRising" EndPoint="Rising.Reset"/>
    <evarc StartPoint="Program.SetUnloading" EndPoint="Unloading.Set"/>
    <evarc StartPoint="Program.SetUpperBusy" EndPoint="UpperBusy.Set"/>
    <evarc StartPoint="Program.ResetUnloading" EndPoint="Unloading.Reset"/>
    <evarc StartPoint="Program.SetLowering" EndPoint="Lowering.Set"/>
    <evarc StartPoint="Program.ResetLowering" EndPoint="Lowering.Reset"/>
    <evarc StartPoint="Program.SetDelivering" EndPoint="Delivering.Set"/>
    <evarc StartPoint="Program.ResetDelivering" EndPoint="Delivering.Reset"/>
    <evarc StartPoint="Program.ResetUpperBusy" EndPoint="UpperBusy.Reset"/>
    <evarc StartPoint="Program.SetFetching" EndPoint="Fetching.Set"/>
    <evarc StartPoint="Program.ResetFetching" EndPoint="Fetching.Reset"/>
    <evarc StartPoint="Program.SetPassing" EndPoint="Passing.Set"/>
    <evarc StartPoint="Program.ResetPassing" EndPoint="Passing.Reset"/>
    <evarc StartPoint="Program.SetM1_CW" EndPoint="M1_CW.Set"/>
    <evarc StartPoint="Program.ResetM1_CW" EndPoint="M1_CW.Reset"/>
    <evarc StartPoint="Program.SetM1_CCW" EndPoint="M1_CCW.Set"/>
    <evarc StartPoint="Program.ResetM1_CCW" EndPoint="M1_CCW.Reset"/>
    <evarc StartPoint="Program.SetM2" EndPoint="M2.Set"/>
    <evarc StartPoint="Program.ResetM2" EndPoint="M2.Reset"/>
    <evarc StartPoint="Program.SetM3" EndPoint="M3.Set"/>
    <evarc StartPoint="Program.ResetM3" EndPoint="M3.Reset"/>
    <evarc StartPoint="Program.SetUp" EndPoint="Up.Set"/>
    <evarc StartPoint="Program.ResetUp" EndPoint="Up.Reset"/>
    <evarc StartPoint="Program.SetDown" EndPoint="Down.Set"/>
    <evarc StartPoint="Program.ResetDown" EndPoint="Down.Reset"/>
    <evarc StartPoint="Program.SetReady" EndPoint="Ready.Set"/>
    <evarc StartPoint="Program.ResetReady" EndPoint="Ready.Reset"/>
    <evarc StartPoint="Program.SetAlarm" EndPoint="Alarm.Set"/>
    <evarc StartPoint="Program.ResetAlarm" EndPoint="Alarm.Reset"/>
    <evarc StartPoint="Program.SetLamp" EndPoint="Lamp.Set"/>
    <evarc StartPoint="Program.ResetLamp" EndPoint="Lamp.Reset"/>
  </SNS>
</FBType>
