<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Jam" Comment="A pallet may stick at the end of the lower belt as the sledge starts to take it. It is freed in the end.">
  <InterfaceList>
    <EventOutputs>
      <Event Name="FAILURE"/>
      <Event Name="RESUME"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="AtEnd"/>
      <VarDeclaration Name="Empty"/>
      <VarDeclaration Name="Moving"/>
      <VarDeclaration Name="Taken"/>
    </InputVars>
  </InterfaceList>
  <SNS>
    <place Name="armed" Mark="1"/>
    <place Name="passed" Mark="0"/>
    <place Name="stuck" Mark="0"/>
    <trans Name="stick" Type="OR" SwitchMode="s"/>
    <trans Name="slide" Type="OR" SwitchMode="s"/>
    <trans Name="free" Type="OR" SwitchMode="s"/>
    <trans Name="rearm" Type="OR" SwitchMode="s"/>
    <arc StartPoint="armed" EndPoint="stick"/>
    <arc StartPoint="stick" EndPoint="stuck"/>
    <condarc StartPoint="AtEnd" EndPoint="stick"/>
    <condarc StartPoint="Moving" EndPoint="stick"/>
    <condarc StartPoint="Taken" EndPoint="stick"/>
    <evarc StartPoint="stick" EndPoint="FAILURE"/>
    <arc StartPoint="armed" EndPoint="slide"/>
    <arc StartPoint="slide" EndPoint="passed"/>
    <condarc StartPoint="AtEnd" EndPoint="slide"/>
    <condarc StartPoint="Moving" EndPoint="slide"/>
    <condarc StartPoint="Taken" EndPoint="slide"/>
    <arc StartPoint="stuck" EndPoint="free" TimeValue="20;-2"/>
    <arc StartPoint="free" EndPoint="passed"/>
    <evarc StartPoint="free" EndPoint="RESUME"/>
    <arc StartPoint="passed" EndPoint="rearm"/>
    <arc StartPoint="rearm" EndPoint="armed"/>
    <condarc StartPoint="Empty" EndPoint="rearm"/>
  </SNS>
</FBType>
