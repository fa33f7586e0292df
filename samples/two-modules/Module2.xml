<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Module2" Comment="Is set by an event, and reset while ci1 is true.">
  <InterfaceList>
    <EventInputs>
      <Event Name="ei1"/>
    </EventInputs>
    <InputVars>
      <VarDeclaration Name="ci1"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="co1"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="p3" Mark="1"/>
    <place Name="p4" Mark="0"/>
    <trans Name="t4" Type="OR" SwitchMode="s"/>
    <trans Name="t5" Type="OR" SwitchMode="s"/>
    <arc StartPoint="p3" EndPoint="t4"/>
    <arc StartPoint="t4" EndPoint="p4"/>
    <evarc StartPoint="ei1" EndPoint="t4"/>
    <arc StartPoint="p4" EndPoint="t5"/>
    <arc StartPoint="t5" EndPoint="p3"/>
    <condarc StartPoint="ci1" EndPoint="t5"/>
    <condarc StartPoint="p4" EndPoint="co1"/>
  </SNS>
</FBType>
