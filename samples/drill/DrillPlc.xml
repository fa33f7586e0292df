<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="DrillPlc" Comment="The PLC of the drilling station.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="Load_in"/>
      <VarDeclaration Name="NotLoad_in"/>
      <VarDeclaration Name="Home_in"/>
      <VarDeclaration Name="NotHome_in"/>
      <VarDeclaration Name="Up_in"/>
      <VarDeclaration Name="NotUp_in"/>
      <VarDeclaration Name="Down_in"/>
      <VarDeclaration Name="NotDown_in"/>
      <VarDeclaration Name="Loaded_in"/>
      <VarDeclaration Name="NotLoaded_in"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="ToDrill_out"/>
      <VarDeclaration Name="NotToDrill_out"/>
      <VarDeclaration Name="ToLoader_out"/>
      <VarDeclaration Name="NotToLoader_out"/>
      <VarDeclaration Name="Sink_out"/>
      <VarDeclaration Name="NotSink_out"/>
      <VarDeclaration Name="Lift_out"/>
      <VarDeclaration Name="NotLift_out"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <ModuleInstance Name="Scan" Type="ScanCycle"/>
    <ModuleInstance Name="Monitor" Type="ChangeMonitor"/>
    <ModuleInstance Name="Program" Type="DrillProgram"/>
    <ModuleInstance Name="Load" Type="PlcInput"/>
    <ModuleInstance Name="Home" Type="PlcInput"/>
    <ModuleInstance Name="Up" Type="PlcInput"/>
    <ModuleInstance Name="Down" Type="PlcInput"/>
    <ModuleInstance Name="Loaded" Type="PlcInput"/>
    <ModuleInstance Name="Drilled" Type="BoolVar"/>
    <ModuleInstance Name="ToDrill" Type="PlcOutput"/>
    <ModuleInstance Name="ToLoader" Type="PlcOutput"/>
    <ModuleInstance Name="Sink" Type="PlcOutput"/>
    <ModuleInstance Name="Lift" Type="PlcOutput"/>
    <condarc StartPoint="Monitor.Due" EndPoint="Scan.Due"/>
    <evarc StartPoint="Scan.Read" EndPoint="Monitor.Take"/>
    <evarc StartPoint="Scan.Run" EndPoint="Program.Run"/>
    <evarc StartPoint="Program.Done" EndPoint="Scan.Done"/>
    <condarc StartPoint="Load_in" EndPoint="Load.In"/>
    <condarc StartPoint="NotLoad_in" EndPoint="Load.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="Load.Read"/>
    <condarc StartPoint="Home_in" EndPoint="Home.In"/>
    <condarc StartPoint="NotHome_in" EndPoint="Home.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="Home.Read"/>
    <condarc StartPoint="Up_in" EndPoint="Up.In"/>
    <condarc StartPoint="NotUp_in" EndPoint="Up.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="Up.Read"/>
    <condarc StartPoint="Down_in" EndPoint="Down.In"/>
    <condarc StartPoint="NotDown_in" EndPoint="Down.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="Down.Read"/>
    <condarc StartPoint="Loaded_in" EndPoint="Loaded.In"/>
    <condarc StartPoint="NotLoaded_in" EndPoint="Loaded.NotIn"/>
    <evarc StartPoint="Scan.Read" EndPoint="Loaded.Read"/>
    <condarc StartPoint="ToDrill.Out" EndPoint="ToDrill_out"/>
    <condarc StartPoint="ToDrill.NotOut" EndPoint="NotToDrill_out"/>
    <evarc StartPoint="Scan.Write" EndPoint="ToDrill.Write"/>
    <condarc StartPoint="ToLoader.Out" EndPoint="ToLoader_out"/>
    <condarc StartPoint="ToLoader.NotOut" EndPoint="NotToLoader_out"/>
    <evarc StartPoint="Scan.Write" EndPoint="ToLoader.Write"/>
    <condarc StartPoint="Sink.Out" EndPoint="Sink_out"/>
    <condarc StartPoint="Sink.NotOut" EndPoint="NotSink_out"/>
    <evarc StartPoint="Scan.Write" EndPoint="Sink.Write"/>
    <condarc StartPoint="Lift.Out" EndPoint="Lift_out"/>
    <condarc StartPoint="Lift.NotOut" EndPoint="NotLift_out"/>
    <evarc StartPoint="Scan.Write" EndPoint="Lift.Write"/>
    <evarc StartPoint="Load.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Home.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Up.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Down.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Loaded.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Drilled.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="ToDrill.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="ToLoader.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Sink.Changed" EndPoint="Monitor.Change"/>
    <evarc StartPoint="Lift.Changed" EndPoint="Monitor.Change"/>
    <condarc StartPoint="Down.Q" EndPoint="Program.Down"/>
    <condarc StartPoint="Down.NotQ" EndPoint="Program.NotDown"/>
    <condarc StartPoint="Loaded.NotQ" EndPoint="Program.NotLoaded"/>
    <condarc StartPoint="Loaded.Q" EndPoint="Program.Loaded"/>
    <condarc StartPoint="Drilled.NotQ" EndPoint="Program.NotDrilled"/>
    <condarc StartPoint="Drilled.Q" EndPoint="Program.Drilled"/>
    <condarc StartPoint="Home.NotQ" EndPoint="Program.NotHome"/>
    <condarc StartPoint="Home.Q" EndPoint="Program.Home"/>
    <condarc StartPoint="Up.NotQ" EndPoint="Program.NotUp"/>
    <condarc StartPoint="Up.Q" EndPoint="Program.Up"/>
    <condarc StartPoint="Load.NotQ" EndPoint="Program.NotLoad"/>
    <condarc StartPoint="Load.Q" EndPoint="Program.Load"/>
    <evarc StartPoint="Program.SetDrilled" EndPoint="Drilled.Set"/>
    <evarc StartPoint="Program.ResetDrilled" EndPoint="Drilled.Reset"/>
    <evarc StartPoint="Program.SetToDrill" EndPoint="ToDrill.Set"/>
    <evarc StartPoint="Program.ResetToDrill" EndPoint="ToDrill.Reset"/>
    <evarc StartPoint="Program.SetSink" EndPoint="Sink.Set"/>
    <evarc StartPoint="Program.ResetSink" EndPoint="Sink.Reset"/>
    <evarc StartPoint="Program.SetLift" EndPoint="Lift.Set"/>
    <evarc StartPoint="Program.ResetLift" EndPoint="Lift.Reset"/>
    <evarc StartPoint="Program.SetToLoader" EndPoint="ToLoader.Set"/>
    <evarc StartPoint="Program.ResetToLoader" EndPoint="ToLoader.Reset"/>
  </SNS>
</FBType>
