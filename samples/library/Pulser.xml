<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Pulser" Comment="A signal that is high for 3 time units, after pauses of any multiple of 4.">
  <InterfaceList>
    <OutputVars>
      <VarDeclaration Name="Q"/>
      <VarDeclaration Name="NotQ"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="low" Mark="1"/>
    <place Name="high" Mark="0"/>
    <place Name="pause" Mark="1"/>
    <trans Name="wait" Type="OR" SwitchMode="s"/>
    <trans Name="rise" Type="OR" SwitchMode="s"/>
    <trans Name="fall" Type="OR" SwitchMode="s"/>
    <arc StartPoint="pause" EndPoint="wait" TimeValue="4;-2"/>
    <arc StartPoint="wait" EndPoint="pause"/>
    <arc StartPoint="pause" EndPoint="rise" TimeValue="4;-2"/>
    <arc StartPoint="low" EndPoint="rise"/>
    <arc StartPoint="rise" EndPoint="high"/>
    <arc StartPoint="high" EndPoint="fall" TimeValue="3;-2"/>
    <arc StartPoint="fall" EndPoint="low"/>
    <arc StartPoint="fall" EndPoint="pause"/>
    <condarc StartPoint="high" EndPoint="Q"/>
    <condarc StartPoint="low" EndPoint="NotQ"/>
  </SNS>
</FBType>
