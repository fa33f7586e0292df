<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="ObserverB" Comment="Notes that the plant is on. Its commands run in deviceB.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="Detect"/>
      <VarDeclaration Name="Release"/>
    </InputVars>
  </InterfaceList>
  <SNS>
    <place Name="waiting" Mark="1"/>
    <place Name="detected" Mark="0"/>
    <place Name="stored" Mark="0"/>
    <trans Name="detect" Type="OR" SwitchMode="s" SyncSet="deviceB"/>
    <trans Name="store" Type="OR" SwitchMode="s" SyncSet="deviceB"/>
    <trans Name="release" Type="OR" SwitchMode="s" SyncSet="deviceB"/>
    <arc StartPoint="waiting" EndPoint="detect"/>
    <arc StartPoint="detect" EndPoint="detected"/>
    <condarc StartPoint="Detect" EndPoint="detect"/>
    <arc StartPoint="detected" EndPoint="store"/>
    <arc StartPoint="store" EndPoint="stored"/>
    <arc StartPoint="stored" EndPoint="release"/>
    <arc StartPoint="release" EndPoint="waiting"/>
    <condarc StartPoint="Release" EndPoint="release"/>
  </SNS>
</FBType>
