<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Vessel" Comment="Fills while the valve is open, and is drained some time after it has closed. It overflows if the valve stays open.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="Valve"/>
      <VarDeclaration Name="NotValve"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Full"/>
      <VarDeclaration Name="NotFull"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="empty" Mark="1"/>
    <place Name="half" Mark="0"/>
    <place Name="full" Mark="0"/>
    <place Name="overflow" Mark="0"/>
    <place Name="under_mark" Mark="1"/>
    <place Name="at_mark" Mark="0"/>
    <trans Name="fill" Type="OR" SwitchMode="s"/>
    <trans Name="reach_mark" Type="OR" SwitchMode="s"/>
    <trans Name="spill" Type="OR" SwitchMode="s"/>
    <trans Name="drain" Type="OR" SwitchMode="s"/>
    <arc StartPoint="empty" EndPoint="fill" TimeValue="4;-2"/>
    <arc StartPoint="fill" EndPoint="half"/>
    <condarc StartPoint="Valve" EndPoint="fill"/>
    <arc StartPoint="half" EndPoint="reach_mark" TimeValue="4;-2"/>
    <arc StartPoint="under_mark" EndPoint="reach_mark"/>
    <arc StartPoint="reach_mark" EndPoint="full"/>
    <arc StartPoint="reach_mark" EndPoint="at_mark"/>
    <condarc StartPoint="Valve" EndPoint="reach_mark"/>
    <arc StartPoint="full" EndPoint="spill" TimeValue="3;-2"/>
    <arc StartPoint="spill" EndPoint="overflow"/>
    <condarc StartPoint="Valve" EndPoint="spill"/>
    <arc StartPoint="full" EndPoint="drain" TimeValue="10;-2"/>
    <arc StartPoint="at_mark" EndPoint="drain"/>
    <arc StartPoint="drain" EndPoint="empty"/>
    <arc StartPoint="drain" EndPoint="under_mark"/>
    <condarc StartPoint="NotValve" EndPoint="drain"/>
    <condarc StartPoint="at_mark" EndPoint="Full"/>
    <condarc StartPoint="under_mark" EndPoint="NotFull"/>
  </SNS>
</FBType>
