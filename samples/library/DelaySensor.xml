<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="DelaySensor" Comment="Follows its input one time unit later. It misses what is shorter.">
  <InterfaceList>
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
    <place Name="off" Mark="1"/>
    <place Name="on" Mark="0"/>
    <place Name="steady" Mark="1"/>
    <place Name="settling" Mark="0"/>
    <trans Name="notice_on" Type="OR" SwitchMode="s" Priority="1"/>
    <trans Name="notice_off" Type="OR" SwitchMode="s" Priority="1"/>
    <trans Name="settle" Type="OR" SwitchMode="s" Priority="1"/>
    <trans Name="rise" Type="OR" SwitchMode="s"/>
    <trans Name="fall" Type="OR" SwitchMode="s"/>
    <arc StartPoint="steady" EndPoint="notice_on"/>
    <arc StartPoint="notice_on" EndPoint="settling"/>
    <condarc StartPoint="In" EndPoint="notice_on"/>
    <condarc StartPoint="off" EndPoint="notice_on"/>
    <arc StartPoint="steady" EndPoint="notice_off"/>
    <arc StartPoint="notice_off" EndPoint="settling"/>
    <condarc StartPoint="NotIn" EndPoint="notice_off"/>
    <condarc StartPoint="on" EndPoint="notice_off"/>
    <arc StartPoint="settling" EndPoint="settle" TimeValue="1;-2"/>
    <arc StartPoint="settle" EndPoint="steady"/>
    <evarc StartPoint="settle" EndPoint="rise"/>
    <evarc StartPoint="settle" EndPoint="fall"/>
    <arc StartPoint="off" EndPoint="rise"/>
    <arc StartPoint="rise" EndPoint="on"/>
    <condarc StartPoint="In" EndPoint="rise"/>
    <arc StartPoint="on" EndPoint="fall"/>
    <arc StartPoint="fall" EndPoint="off"/>
    <condarc StartPoint="NotIn" EndPoint="fall"/>
    <condarc StartPoint="on" EndPoint="Q"/>
    <condarc StartPoint="off" EndPoint="NotQ"/>
  </SNS>
</FBType>
