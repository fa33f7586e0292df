<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="PlcOutput" Comment="A variable that the plant sees only once the outputs are written.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Set"/>
      <Event Name="Reset"/>
      <Event Name="Write"/>
    </EventInputs>
    <EventOutputs>
      <Event Name="Changed"/>
    </EventOutputs>
    <OutputVars>
      <VarDeclaration Name="Q"/>
      <VarDeclaration Name="NotQ"/>
      <VarDeclaration Name="Out"/>
      <VarDeclaration Name="NotOut"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="false" Mark="1"/>
    <place Name="true" Mark="0"/>
    <place Name="off" Mark="1"/>
    <place Name="on" Mark="0"/>
    <trans Name="rise" Type="OR" SwitchMode="s"/>
    <trans Name="fall" Type="OR" SwitchMode="s"/>
    <trans Name="switch_on" Type="OR" SwitchMode="s"/>
    <trans Name="switch_off" Type="OR" SwitchMode="s"/>
    <arc StartPoint="false" EndPoint="rise"/>
    <arc StartPoint="rise" EndPoint="true"/>
    <evarc StartPoint="Set" EndPoint="rise"/>
    <evarc StartPoint="rise" EndPoint="Changed"/>
    <arc StartPoint="true" EndPoint="fall"/>
    <arc StartPoint="fall" EndPoint="false"/>
    <evarc StartPoint="Reset" EndPoint="fall"/>
    <evarc StartPoint="fall" EndPoint="Changed"/>
    <arc StartPoint="off" EndPoint="switch_on"/>
    <arc StartPoint="switch_on" EndPoint="on"/>
    <evarc StartPoint="Write" EndPoint="switch_on"/>
    <condarc StartPoint="true" EndPoint="switch_on"/>
    <arc StartPoint="on" EndPoint="switch_off"/>
    <arc StartPoint="switch_off" EndPoint="off"/>
    <evarc StartPoint="Write" EndPoint="switch_off"/>
    <condarc StartPoint="false" EndPoint="switch_off"/>
    <condarc StartPoint="true" EndPoint="Q"/>
    <condarc StartPoint="false" EndPoint="NotQ"/>
    <condarc StartPoint="on" EndPoint="Out"/>
    <condarc StartPoint="off" EndPoint="NotOut"/>
  </SNS>
</FBType>
