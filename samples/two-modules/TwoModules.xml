<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="TwoModules" Comment="Two modules joined by one event arc and one condition arc.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="ci1"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="co1"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <ModuleInstance Name="M1" Type="Module1"/>
    <ModuleInstance Name="M2" Type="Module2"/>
    <condarc StartPoint="ci1" EndPoint="M1.ci1"/>
    <evarc StartPoint="M1.eo1" EndPoint="M2.ei1"/>
    <condarc StartPoint="M1.co1" EndPoint="M2.ci1"/>
    <condarc StartPoint="M2.co1" EndPoint="co1"/>
  </SNS>
</FBType>
