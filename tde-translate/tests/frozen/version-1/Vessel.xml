<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Vessel" Comment="Fills in 30 time units while the valve is open, and drains 40 after it was full.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="Open"/>
      <VarDeclaration Name="Closed"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Full"/>
      <VarDeclaration Name="NotFull"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="low" Mark="1"/>
    <place Name="full" Mark="0"/>
    <trans Name="fill" Type="OR" SwitchMode="s"/>
    <trans Name="drain" Type="OR" SwitchMode="s"/>
    <arc StartPoint="low" EndPoint="fill" TimeValue="30;-2"/>
    <arc StartPoint="fill" EndPoint="full"/>
    <condarc StartPoint="Open" EndPoint="fill"/>
    <arc StartPoint="full" EndPoint="drain" TimeValue="40;-2"/>
    <arc StartPoint="drain" EndPoint="low"/>
    <condarc StartPoint="Closed" EndPoint="drain"/>
    <condarc StartPoint="full" EndPoint="Full"/>
    <condarc StartPoint="low" EndPoint="NotFull"/>
  </SNS>
</FBType>
