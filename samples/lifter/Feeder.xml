<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Feeder" Comment="The machine before the lifter. It always has a pallet, and hands it over when the lifter is ready.">
  <InterfaceList>
    <EventOutputs>
      <Event Name="Pallet"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="Ready"/>
      <VarDeclaration Name="Empty"/>
      <VarDeclaration Name="Moving"/>
    </InputVars>
  </InterfaceList>
  <SNS>
    <place Name="offering" Mark="1"/>
    <trans Name="hand_over" Type="OR" SwitchMode="s"/>
    <arc StartPoint="offering" EndPoint="hand_over" TimeValue="1;-2"/>
    <arc StartPoint="hand_over" EndPoint="offering"/>
    <condarc StartPoint="Ready" EndPoint="hand_over"/>
    <condarc StartPoint="Empty" EndPoint="hand_over"/>
    <condarc StartPoint="Moving" EndPoint="hand_over"/>
    <evarc StartPoint="hand_over" EndPoint="Pallet"/>
  </SNS>
</FBType>
