<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="BoolVar" Comment="A Boolean variable.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Set"/>
      <Event Name="Reset"/>
    </EventInputs>
    <EventOutputs>
      <Event Name="Changed"/>
    </EventOutputs>
    <OutputVars>
      <VarDeclaration Name="Q"/>
      <VarDeclaration Name="NotQ"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="false" Mark="1"/>
    <place Name="true" Mark="0"/>
    <trans Name="rise" Type="OR" SwitchMode="s"/>
    <trans Name="fall" Type="OR" SwitchMode="s"/>
    <arc StartPoint="false" EndPoint="rise"/>
    <arc StartPoint="rise" EndPoint="true"/>
    <evarc StartPoint="Set" EndPoint="rise"/>
    <evarc StartPoint="rise" EndPoint="Changed"/>
    <arc StartPoint="true" EndPoint="fall"/>
    <arc StartPoint="fall" EndPoint="false"/>
    <evarc StartPoint="Reset" EndPoint="fall"/>
    <evarc StartPoint="fall" EndPoint="Changed"/>
    <condarc StartPoint="true" EndPoint="Q"/>
    <condarc StartPoint="false" EndPoint="NotQ"/>
  </SNS>
</FBType>
