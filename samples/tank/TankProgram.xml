<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="TankProgram" Comment="Valve := NOT Full">
  <InterfaceList>
    <EventInputs>
      <Event Name="Run"/>
    </EventInputs>
    <EventOutputs>
      <Event Name="Done"/>
      <Event Name="SetValve"/>
      <Event Name="ResetValve"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="NotFull"/>
      <VarDeclaration Name="Full"/>
    </InputVars>
  </InterfaceList>
  <SNS>
    <place Name="r1_1" Mark="0"/>
    <place Name="r1_true" Mark="0"/>
    <place Name="r1_false" Mark="0"/>
    <place Name="end" Mark="0"/>
    <trans Name="enter" Type="OR" SwitchMode="s"/>
    <trans Name="r1_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r1_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r1_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r1_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="leave" Type="OR" SwitchMode="s" Priority="2"/>
    <arc StartPoint="enter" EndPoint="r1_1"/>
    <evarc StartPoint="Run" EndPoint="enter"/>
    <arc StartPoint="r1_1" EndPoint="r1_1_yes"/>
    <arc StartPoint="r1_1_yes" EndPoint="r1_true"/>
    <condarc StartPoint="NotFull" EndPoint="r1_1_yes"/>
    <arc StartPoint="r1_1" EndPoint="r1_1_no"/>
    <arc StartPoint="r1_1_no" EndPoint="r1_false"/>
    <condarc StartPoint="Full" EndPoint="r1_1_no"/>
    <arc StartPoint="r1_true" EndPoint="r1_set"/>
    <arc StartPoint="r1_set" EndPoint="end"/>
    <evarc StartPoint="r1_set" EndPoint="SetValve"/>
    <arc StartPoint="r1_false" EndPoint="r1_clear"/>
    <arc StartPoint="r1_clear" EndPoint="end"/>
    <evarc StartPoint="r1_clear" EndPoint="ResetValve"/>
    <arc StartPoint="end" EndPoint="leave"/>
    <evarc StartPoint="leave" EndPoint="Done"/>
  </SNS>
</FBType>
