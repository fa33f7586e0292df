<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Workpiece" Comment="The loader puts a blank on the carriage, and takes it away once it is drilled.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="AtLoader"/>
      <VarDeclaration Name="AtDrill"/>
      <VarDeclaration Name="DrillDown"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Loaded"/>
      <VarDeclaration Name="NotLoaded"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="absent" Mark="1"/>
    <place Name="present" Mark="0"/>
    <place Name="blank" Mark="0"/>
    <place Name="drilled" Mark="0"/>
    <trans Name="load" Type="OR" SwitchMode="s"/>
    <trans Name="bore" Type="OR" SwitchMode="s"/>
    <trans Name="unload" Type="OR" SwitchMode="s"/>
    <arc StartPoint="absent" EndPoint="load" TimeValue="6;-2"/>
    <arc StartPoint="load" EndPoint="present"/>
    <arc StartPoint="load" EndPoint="blank"/>
    <condarc StartPoint="AtLoader" EndPoint="load"/>
    <arc StartPoint="blank" EndPoint="bore"/>
    <arc StartPoint="bore" EndPoint="drilled"/>
    <condarc StartPoint="AtDrill" EndPoint="bore"/>
    <condarc StartPoint="DrillDown" EndPoint="bore"/>
    <arc StartPoint="drilled" EndPoint="unload"/>
    <arc StartPoint="present" EndPoint="unload"/>
    <arc StartPoint="unload" EndPoint="absent"/>
    <condarc StartPoint="AtLoader" EndPoint="unload"/>
    <condarc StartPoint="present" EndPoint="Loaded"/>
    <condarc StartPoint="absent" EndPoint="NotLoaded"/>
  </SNS>
</FBType>
