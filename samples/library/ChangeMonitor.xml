<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="ChangeMonitor" Comment="Remembers that something has changed since the last scan began.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Change"/>
      <Event Name="Take"/>
    </EventInputs>
    <OutputVars>
      <VarDeclaration Name="Due"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="due" Mark="1"/>
    <place Name="calm" Mark="0"/>
    <trans Name="note" Type="OR" SwitchMode="s"/>
    <trans Name="take" Type="OR" SwitchMode="s"/>
    <arc StartPoint="calm" EndPoint="note"/>
    <arc StartPoint="note" EndPoint="due"/>
    <evarc StartPoint="Change" EndPoint="note"/>
    <arc StartPoint="due" EndPoint="take"/>
    <arc StartPoint="take" EndPoint="calm"/>
    <evarc StartPoint="Take" EndPoint="take"/>
    <condarc StartPoint="due" EndPoint="Due"/>
  </SNS>
</FBType>
