<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="TankPlcLatched" Comment="A PLC with one input and one output.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="Full_in"/>
      <VarDeclaration Name="NotFull_in"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Valve_out"/>
      <VarDeclaration Name="NotValve_out"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <ModuleInstance Name="Scan" Type="ScanCycle"/>
    <ModuleInstance Name="Monitor" Type="ChangeMonitor"/>
    <ModuleInstance Name="Program" Type="TankProgramLatched"/>
    <ModuleInstance Name="Full" Type="PlcInput"/>
    <ModuleInstance Name="Valve" Type="PlcOutput"/>
    <condarc StartPoint="Monitor.Due" EndPoint="Scan.Due"/>
    <evarc StartPoint="Scan.Read" EndPoint="Monitor.Take"/>
    <evarc StartPoint="Scan.Run" EndPoint="Program.Run"/>
    <evarc StartPoint="Program.Done" EndPoint="Scan.Done"/>
    <condarc StartPoint="Full_in" EndPoint="Full.In"/>
    <condarc StartPoint="NotFull_in" EndPoint="Full.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="Full.Read"/>
    <condarc StartPoint="Valve.Out" EndPoint="Valve_out"/>
    <condarc StartPoint="Valve.NotOut" EndPoint="NotValve_out"/>
    <evarc StartPoint="Scan.Write" EndPoint="Valve.Write"/>
    <evarc StartPoint="Full.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Valve.Changed" EndPoint="Monitor.Change"/>
    <condarc StartPoint="Full.NotQ" EndPoint="Program.NotFull"/>
    <condarc StartPoint="Full.Q" EndPoint="Program.Full"/>
    <evarc StartPoint="Program.SetValve" EndPoint="Valve.Set"/>
    <evarc StartPoint="Program.ResetValve" EndPoint="Valve.Reset"/>
  </SNS>
</FBType>
