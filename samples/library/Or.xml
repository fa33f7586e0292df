<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Or" Comment="On Req, says in the same step whether either input is true.">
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
    <trans Name="either" Type="OR" SwitchMode="s" Conditions="OR"/>
    <trans Name="neither" Type="OR" SwitchMode="s"/>
    <evarc StartPoint="Req" EndPoint="either"/>
    <condarc StartPoint="A" EndPoint="either"/>
    <condarc StartPoint="B" EndPoint="either"/>
    <evarc StartPoint="either" EndPoint="Yes"/>
    <evarc StartPoint="Req" EndPoint="neither"/>
    <condarc StartPoint="NotA" EndPoint="neither"/>
    <condarc StartPoint="NotB" EndPoint="neither"/>
    <evarc StartPoint="neither" EndPoint="No"/>
  </SNS>
</FBType>
