<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="AndRung" Comment="A rung: Q := A AND B.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Req"/>
    </EventInputs>
    <InputVars>
      <VarDeclaration Name="A"/>
      <VarDeclaration Name="NotA"/>
      <VarDeclaration Name="B"/>
      <VarDeclaration Name="NotB"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Q"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <ModuleInstance Name="Gate" Type="And"/>
    <ModuleInstance Name="Result" Type="BoolVar"/>
    <evarc StartPoint="Req" EndPoint="Gate.Req"/>
    <condarc StartPoint="A" EndPoint="Gate.A"/>
    <condarc StartPoint="NotA" EndPoint="Gate.NotA"/>
    <condarc StartPoint="B" EndPoint="Gate.B"/>
    <condarc StartPoint="NotB" EndPoint="Gate.NotB"/>
    <evarc StartPoint="Gate.Yes" EndPoint="Result.Set"/>
    <evarc StartPoint="Gate.No" EndPoint="Result.Reset"/>
    <condarc StartPoint="Result.Q" EndPoint="Q"/>
  </SNS>
</FBType>
