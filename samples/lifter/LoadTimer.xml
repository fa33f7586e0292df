<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="LoadTimer" Comment="An on-delay of 14 time units.">
  <InterfaceList>
    <EventOutputs>
      <Event Name="Changed"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="In"/>
      <VarDeclaration Name="NotIn"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Q"/>
      <VarDeclaration Name="NotQ"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="idle" Mark="1"/>
    <place Name="running" Mark="0"/>
    <place Name="elapsed" Mark="0"/>
    <place Name="not_elapsed" Mark="1"/>
    <trans Name="start" Type="OR" SwitchMode="s" Priority="1"/>
    <trans Name="cancel" Type="OR" SwitchMode="s" Priority="1"/>
    <trans Name="expire" Type="OR" SwitchMode="s" Priority="1"/>
    <trans Name="clear" Type="OR" SwitchMode="s" Priority="1"/>
    <arc StartPoint="idle" EndPoint="start"/>
    <arc StartPoint="start" EndPoint="running"/>
    <condarc StartPoint="In" EndPoint="start"/>
    <arc StartPoint="running" EndPoint="cancel"/>
    <arc StartPoint="cancel" EndPoint="idle"/>
    <condarc StartPoint="NotIn" EndPoint="cancel"/>
    <arc StartPoint="running" EndPoint="expire" TimeValue="14;-2"/>
    <arc StartPoint="not_elapsed" EndPoint="expire"/>
    <arc StartPoint="expire" EndPoint="elapsed"/>
    <condarc StartPoint="In" EndPoint="expire"/>
    <evarc StartPoint="expire" EndPoint="Changed"/>
    <arc StartPoint="elapsed" EndPoint="clear"/>
    <arc StartPoint="clear" EndPoint="idle"/>
    <arc StartPoint="clear" EndPoint="not_elapsed"/>
    <condarc StartPoint="NotIn" EndPoint="clear"/>
    <evarc StartPoint="clear" EndPoint="Changed"/>
    <condarc StartPoint="elapsed" EndPoint="Q"/>
    <condarc StartPoint="not_elapsed" EndPoint="NotQ"/>
  </SNS>
</FBType>
