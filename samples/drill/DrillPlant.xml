<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="DrillPlant" Comment="A carriage, a drill and a loader.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="ToDrill"/>
      <VarDeclaration Name="NotToDrill"/>
      <VarDeclaration Name="ToLoader"/>
      <VarDeclaration Name="NotToLoader"/>
      <VarDeclaration Name="Sink"/>
      <VarDeclaration Name="NotSink"/>
      <VarDeclaration Name="Lift"/>
      <VarDeclaration Name="NotLift"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Load"/>
      <VarDeclaration Name="NotLoad"/>
      <VarDeclaration Name="Home"/>
      <VarDeclaration Name="NotHome"/>
      <VarDeclaration Name="Up"/>
      <VarDeclaration Name="NotUp"/>
      <VarDeclaration Name="Down"/>
      <VarDeclaration Name="NotDown"/>
      <VarDeclaration Name="Loaded"/>
      <VarDeclaration Name="NotLoaded"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <ModuleInstance Name="Carriage" Type="Axis"/>
    <ModuleInstance Name="Spindle" Type="Axis"/>
    <ModuleInstance Name="Piece" Type="Workpiece"/>
    <condarc StartPoint="ToDrill" EndPoint="Carriage.Out"/>
    <condarc StartPoint="ToLoader" EndPoint="Carriage.Back"/>
    <condarc StartPoint="Sink" EndPoint="Spindle.Out"/>
    <condarc StartPoint="Lift" EndPoint="Spindle.Back"/>
    <condarc StartPoint="Carriage.AtStart" EndPoint="Piece.AtLoader"/>
    <condarc StartPoint="Carriage.AtEnd" EndPoint="Piece.AtDrill"/>
    <condarc StartPoint="Spindle.AtEnd" EndPoint="Piece.DrillDown"/>
    <condarc StartPoint="Carriage.AtStart" EndPoint="Load"/>
    <condarc StartPoint="Carriage.NotAtStart" EndPoint="NotLoad"/>
    <condarc StartPoint="Carriage.AtEnd" EndPoint="Home"/>
    <condarc StartPoint="Carriage.NotAtEnd" EndPoint="NotHome"/>
    <condarc StartPoint="Spindle.AtStart" EndPoint="Up"/>
    <condarc StartPoint="Spindle.NotAtStart" EndPoint="NotUp"/>
    <condarc StartPoint="Spindle.AtEnd" EndPoint="Down"/>
    <condarc StartPoint="Spindle.NotAtEnd" EndPoint="NotDown"/>
    <condarc StartPoint="Piece.Loaded" EndPoint="Loaded"/>
    <condarc StartPoint="Piece.NotLoaded" EndPoint="NotLoaded"/>
  </SNS>
</FBType>
