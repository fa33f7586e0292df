<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="PlcInput" Comment="The image of an input. It asks for a scan when it is out of date.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Read"/>
    </EventInputs>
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
    <place Name="false" Mark="1"/>
    <place Name="true" Mark="0"/>
    <place Name="fresh" Mark="1"/>
    <place Name="stale" Mark="0"/>
    <trans Name="notice_on" Type="OR" SwitchMode="s" Priority="3"/>
    <trans Name="notice_off" Type="OR" SwitchMode="s" Priority="3"/>
    <trans Name="refresh" Type="OR" SwitchMode="s"/>
    <trans Name="rise" Type="OR" SwitchMode="s"/>
    <trans Name="fall" Type="OR" SwitchMode="s"/>
    <arc StartPoint="fresh" EndPoint="notice_on"/>
    <arc StartPoint="notice_on" EndPoint="stale"/>
    <condarc StartPoint="In" EndPoint="notice_on"/>
    <condarc StartPoint="false" EndPoint="notice_on"/>
    <evarc StartPoint="notice_on" EndPoint="Changed"/>
    <arc StartPoint="fresh" EndPoint="notice_off"/>
    <arc StartPoint="notice_off" EndPoint="stale"/>
    <condarc StartPoint="NotIn" EndPoint="notice_off"/>
    <condarc StartPoint="true" EndPoint="notice_off"/>
    <evarc StartPoint="notice_off" EndPoint="Changed"/>
    <arc StartPoint="stale" EndPoint="refresh"/>
    <arc StartPoint="refresh" EndPoint="fresh"/>
    <evarc StartPoint="Read" EndPoint="refresh"/>
    <arc StartPoint="false" EndPoint="rise"/>
    <arc StartPoint="rise" EndPoint="true"/>
    <evarc StartPoint="Read" EndPoint="rise"/>
    <condarc StartPoint="In" EndPoint="rise"/>
    <arc StartPoint="true" EndPoint="fall"/>
    <arc StartPoint="fall" EndPoint="false"/>
    <evarc StartPoint="Read" EndPoint="fall"/>
    <condarc StartPoint="NotIn" EndPoint="fall"/>
    <condarc StartPoint="true" EndPoint="Q"/>
    <condarc StartPoint="false" EndPoint="NotQ"/>
  </SNS>
</FBType>
