<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="SlowValve" Comment="Worn: it takes 25 time units to close.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Shut"/>
      <Event Name="Reopen"/>
    </EventInputs>
    <EventOutputs>
      <Event Name="Done"/>
    </EventOutputs>
    <OutputVars>
      <VarDeclaration Name="Open"/>
      <VarDeclaration Name="Closed"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="open" Mark="1"/>
    <place Name="closing" Mark="0"/>
    <place Name="closed" Mark="0"/>
    <place Name="wet" Mark="1"/>
    <trans Name="start_closing" Type="OR" SwitchMode="s"/>
    <trans Name="close" Type="OR" SwitchMode="s"/>
    <trans Name="reopen" Type="OR" SwitchMode="s"/>
    <arc StartPoint="open" EndPoint="start_closing"/>
    <arc StartPoint="start_closing" EndPoint="closing"/>
    <evarc StartPoint="Shut" EndPoint="start_closing"/>
    <arc StartPoint="closing" EndPoint="close" TimeValue="25;-2"/>
    <arc StartPoint="wet" EndPoint="close"/>
    <arc StartPoint="close" EndPoint="closed"/>
    <evarc StartPoint="close" EndPoint="Done"/>
    <arc StartPoint="closed" EndPoint="reopen"/>
    <arc StartPoint="reopen" EndPoint="open"/>
    <arc StartPoint="reopen" EndPoint="wet"/>
    <evarc StartPoint="Reopen" EndPoint="reopen"/>
    <condarc StartPoint="wet" EndPoint="Open"/>
    <condarc StartPoint="closed" EndPoint="Closed"/>
  </SNS>
</FBType>
