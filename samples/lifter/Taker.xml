<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Taker" Comment="The machine after the lifter. It may be busy for a while with each pallet.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Pallet"/>
    </EventInputs>
    <OutputVars>
      <VarDeclaration Name="Free"/>
      <VarDeclaration Name="NotFree"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="free" Mark="1"/>
    <place Name="busy" Mark="0"/>
    <place Name="deciding" Mark="0"/>
    <place Name="working" Mark="0"/>
    <trans Name="take" Type="OR" SwitchMode="s"/>
    <trans Name="be_quick" Type="OR" SwitchMode="s"/>
    <trans Name="be_slow" Type="OR" SwitchMode="s"/>
    <trans Name="finish" Type="OR" SwitchMode="s"/>
    <arc StartPoint="free" EndPoint="take"/>
    <arc StartPoint="take" EndPoint="busy"/>
    <arc StartPoint="take" EndPoint="deciding"/>
    <evarc StartPoint="Pallet" EndPoint="take"/>
    <arc StartPoint="deciding" EndPoint="be_quick" TimeValue="1;-2"/>
    <arc StartPoint="busy" EndPoint="be_quick"/>
    <arc StartPoint="be_quick" EndPoint="free"/>
    <arc StartPoint="deciding" EndPoint="be_slow" TimeValue="1;-2"/>
    <arc StartPoint="be_slow" EndPoint="working"/>
    <arc StartPoint="working" EndPoint="finish" TimeValue="25;-2"/>
    <arc StartPoint="busy" EndPoint="finish"/>
    <arc StartPoint="finish" EndPoint="free"/>
    <condarc StartPoint="free" EndPoint="Free"/>
    <condarc StartPoint="busy" EndPoint="NotFree"/>
  </SNS>
</FBType>
