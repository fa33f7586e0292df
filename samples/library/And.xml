<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="And" Comment="On Req, says in the same step whether both inputs are true.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Req"/>
    </EventInputs>
    <EventOutputs>
      <Event Name="Yes"/>
      <Event Name="No"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="A"/>
      <VarDeclaration Name="NotA"/>
      <VarDeclaration Name="B"/>
      <VarDeclaration Name="NotB"/>
    </InputVars>
  </InterfaceList>
  <SNS>
    <trans Name="both" Type="OR" SwitchMode="s"/>
    <trans Name="not_both" Type="OR" SwitchMode="s" Conditions="OR"/>
    <evarc StartPoint="Req" EndPoint="both"/>
    <condarc StartPoint="A" EndPoint="both"/>
    <condarc StartPoint="B" EndPoint="both"/>
    <evarc StartPoint="both" EndPoint="Yes"/>
    <evarc StartPoint="Req" EndPoint="not_both"/>
    <condarc StartPoint="NotA" EndPoint="not_both"/>
    <condarc StartPoint="NotB" EndPoint="not_both"/>
    <evarc StartPoint="not_both" EndPoint="No"/>
  </SNS>
</FBType>
