<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="TankProgramLatched" Comment="Faulty: the valve is set, and never reset">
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
    <place Name="r2_1" Mark="0"/>
    <place Name="r2_2" Mark="0"/>
    <place Name="r2_true" Mark="0"/>
    <place Name="end" Mark="0"/>
    <trans Name="enter" Type="OR" SwitchMode="s"/>
    <trans Name="r1_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r1_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r1_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r2_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r2_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r2_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r2_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r2_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="leave" Type="OR" SwitchMode="s" Priority="2"/>
    <arc StartPoint="enter" EndPoint="r1_1"/>
    <evarc StartPoint="Run" EndPoint="enter"/>
    <arc StartPoint="r1_1" EndPoint="r1_1_yes"/>
    <arc StartPoint="r1_1_yes" EndPoint="r1_true"/>
    <condarc StartPoint="NotFull" EndPoint="r1_1_yes"/>
    <arc StartPoint="r1_1" EndPoint="r1_1_no"/>
    <arc StartPoint="r1_1_no" EndPoint="r2_1"/>
    <condarc StartPoint="Full" EndPoint="r1_1_no"/>
    <arc StartPoint="r1_true" EndPoint="r1_set"/>
    <arc StartPoint="r1_set" EndPoint="r2_1"/>
    <evarc StartPoint="r1_set" EndPoint="SetValve"/>
    <arc StartPoint="r2_1" EndPoint="r2_1_yes"/>
    <arc StartPoint="r2_1_yes" EndPoint="r2_2"/>
    <condarc StartPoint="Full" EndPoint="r2_1_yes"/>
    <arc StartPoint="r2_1" EndPoint="r2_1_no"/>
    <arc StartPoint="r2_1_no" EndPoint="end"/>
    <condarc StartPoint="NotFull" EndPoint="r2_1_no"/>
    <arc StartPoint="r2_2" EndPoint="r2_2_yes"/>
    <arc StartPoint="r2_2_yes" EndPoint="r2_true"/>
    <condarc StartPoint="NotFull" EndPoint="r2_2_yes"/>
    <arc StartPoint="r2_2" EndPoint="r2_2_no"/>
    <arc StartPoint="r2_2_no" EndPoint="end"/>
    <condarc StartPoint="Full" EndPoint="r2_2_no"/>
    <arc StartPoint="r2_true" EndPoint="r2_set"/>
    <arc StartPoint="r2_set" EndPoint="end"/>
    <evarc StartPoint="r2_set" EndPoint="ResetValve"/>
    <arc StartPoint="end" EndPoint="leave"/>
    <evarc StartPoint="leave" EndPoint="Done"/>
  </SNS>
</FBType>
