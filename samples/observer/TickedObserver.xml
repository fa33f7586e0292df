<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="TickedObserver" Comment="Notes that the plant is on. Each command is forced by a tick.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Tick"/>
    </EventInputs>
    <InputVars>
      <VarDeclaration Name="Detect"/>
      <VarDeclaration Name="Release"/>
    </InputVars>
  </InterfaceList>
  <SNS>
    <place Name="waiting" Mark="1"/>
    <place Name="detected" Mark="0"/>
    <place Name="stored" Mark="0"/>
    <trans Name="detect" Type="OR" SwitchMode="s"/>
    <trans Name="store" Type="OR" SwitchMode="s"/>
    <trans Name="release" Type="OR" SwitchMode="s"/>
    <arc StartPoint="waiting" EndPoint="detect"/>
    <arc StartPoint="detect" EndPoint="detected"/>
    <condarc StartPoint="Detect" EndPoint="detect"/>
    <evarc StartPoint="Tick" EndPoint="detect"/>
    <arc StartPoint="detected" EndPoint="store"/>
    <arc StartPoint="store" EndPoint="stored"/>
    <evarc StartPoint="Tick" EndPoint="store"/>
    <arc StartPoint="stored" EndPoint="release"/>
    <arc StartPoint="release" EndPoint="waiting"/>
    <condarc StartPoint="Release" EndPoint="release"/>
    <evarc StartPoint="Tick" EndPoint="release"/>
  </SNS>
</FBType>
