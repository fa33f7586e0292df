<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Intruder" Comment="Something may reach into the light barrier while a pallet leaves the sledge.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Chance"/>
    </EventInputs>
    <OutputVars>
      <VarDeclaration Name="Blocked"/>
      <VarDeclaration Name="NotBlocked"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="clear" Mark="1"/>
    <place Name="blocked" Mark="0"/>
    <place Name="near" Mark="0"/>
    <trans Name="approach" Type="OR" SwitchMode="s"/>
    <trans Name="keep_out" Type="OR" SwitchMode="s"/>
    <trans Name="reach_in" Type="OR" SwitchMode="s"/>
    <trans Name="withdraw" Type="OR" SwitchMode="s"/>
    <arc StartPoint="approach" EndPoint="near"/>
    <evarc StartPoint="Chance" EndPoint="approach"/>
    <arc StartPoint="near" EndPoint="keep_out" TimeValue="2;-2"/>
    <arc StartPoint="near" EndPoint="reach_in" TimeValue="2;-2"/>
    <arc StartPoint="clear" EndPoint="reach_in"/>
    <arc StartPoint="reach_in" EndPoint="blocked"/>
    <arc StartPoint="blocked" EndPoint="withdraw" TimeValue="6;-2"/>
    <arc StartPoint="withdraw" EndPoint="clear"/>
    <condarc StartPoint="blocked" EndPoint="Blocked"/>
    <condarc StartPoint="clear" EndPoint="NotBlocked"/>
  </SNS>
</FBType>
