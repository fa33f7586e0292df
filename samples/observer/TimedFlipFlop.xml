<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="TimedFlipFlop" Comment="Goes on and off, once a time unit.">
  <InterfaceList>
    <OutputVars>
      <VarDeclaration Name="On"/>
      <VarDeclaration Name="Off"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="off" Mark="1"/>
    <place Name="on" Mark="0"/>
    <trans Name="up" Type="OR" SwitchMode="s"/>
    <trans Name="down" Type="OR" SwitchMode="s"/>
    <arc StartPoint="off" EndPoint="up" TimeValue="1;-2"/>
    <arc StartPoint="up" EndPoint="on"/>
    <arc StartPoint="on" EndPoint="down" TimeValue="1;-2"/>
    <arc StartPoint="down" EndPoint="off"/>
    <condarc StartPoint="on" EndPoint="On"/>
    <condarc StartPoint="off" EndPoint="Off"/>
  </SNS>
</FBType>
