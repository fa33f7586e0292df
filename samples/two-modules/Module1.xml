<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Module1" Comment="Turns on while ci1 is true, and turns off with or without an event.">
  <InterfaceList>
    <EventOutputs>
      <Event Name="eo1"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="ci1"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="co1"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="p1" Mark="1"/>
    <place Name="p2" Mark="0"/>
    <trans Name="t1" Type="OR" SwitchMode="s"/>
    <trans Name="t2" Type="OR" SwitchMode="s"/>
    <trans Name="t3" Type="OR" SwitchMode="s"/>
    <arc StartPoint="p1" EndPoint="t1"/>
    <arc StartPoint="t1" EndPoint="p2"/>
    <condarc StartPoint="ci1" EndPoint="t1"/>
    <arc StartPoint="p2" EndPoint="t2"/>
    <arc StartPoint="t2" EndPoint="p1"/>
    <evarc StartPoint="t2" EndPoint="eo1"/>
    <arc StartPoint="p2" EndPoint="t3"/>
    <arc StartPoint="t3" EndPoint="p1"/>
    <condarc StartPoint="p2" EndPoint="co1"/>
  </SNS>
</FBType>
