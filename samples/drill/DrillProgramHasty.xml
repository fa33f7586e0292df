<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="DrillProgramHasty" Comment="Faulty: the carriage leaves as soon as the drill is off the bottom.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Run"/>
    </EventInputs>
    <EventOutputs>
      <Event Name="Done"/>
      <Event Name="SetDrilled"/>
      <Event Name="ResetDrilled"/>
      <Event Name="SetToDrill"/>
      <Event Name="ResetToDrill"/>
      <Event Name="SetSink"/>
      <Event Name="ResetSink"/>
      <Event Name="SetLift"/>
      <Event Name="ResetLift"/>
      <Event Name="SetToLoader"/>
      <Event Name="ResetToLoader"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="Down"/>
      <VarDeclaration Name="NotDown"/>
      <VarDeclaration Name="NotLoaded"/>
      <VarDeclaration Name="Loaded"/>
      <VarDeclaration Name="NotDrilled"/>
      <VarDeclaration Name="Drilled"/>
      <VarDeclaration Name="NotHome"/>
      <VarDeclaration Name="Home"/>
      <VarDeclaration Name="NotUp"/>
      <VarDeclaration Name="Up"/>
      <VarDeclaration Name="NotLoad"/>
      <VarDeclaration Name="Load"/>
    </InputVars>
  </InterfaceList>
  <SNS>
    <place Name="r1_1" Mark="0"/>
    <place Name="r1_true" Mark="0"/>
    <place Name="r2_1" Mark="0"/>
    <place Name="r2_true" Mark="0"/>
    <place Name="r3_1" Mark="0"/>
    <place Name="r3_2" Mark="0"/>
    <place Name="r3_3" Mark="0"/>
    <place Name="r3_true" Mark="0"/>
    <place Name="r3_false" Mark="0"/>
    <place Name="r4_1" Mark="0"/>
    <place Name="r4_2" Mark="0"/>
    <place Name="r4_3" Mark="0"/>
    <place Name="r4_true" Mark="0"/>
    <place Name="r4_false" Mark="0"/>
    <place Name="r5_1" Mark="0"/>
    <place Name="r5_2" Mark="0"/>
    <place Name="r5_true" Mark="0"/>
    <place Name="r5_false" Mark="0"/>
    <place Name="r6_1" Mark="0"/>
    <place Name="r6_2" Mark="0"/>
    <place Name="r6_3" Mark="0"/>
    <place Name="r6_true" Mark="0"/>
    <place Name="r6_false" Mark="0"/>
    <place Name="end" Mark="0"/>
    <trans Name="enter" Type="OR" SwitchMode="s"/>
    <trans Name="r1_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r1_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r1_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r2_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r2_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r2_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r3_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r3_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r3_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r3_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r3_3_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r3_3_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r3_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r3_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r4_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r4_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r4_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r4_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r4_3_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r4_3_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r4_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r4_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r6_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r6_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r6_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r6_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r6_3_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r6_3_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r6_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r6_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="leave" Type="OR" SwitchMode="s" Priority="2"/>
    <arc StartPoint="enter" EndPoint="r1_1"/>
    <evarc StartPoint="Run" EndPoint="enter"/>
    <arc StartPoint="r1_1" EndPoint="r1_1_yes"/>
    <arc StartPoint="r1_1_yes" EndPoint="r1_true"/>
    <condarc StartPoint="Down" EndPoint="r1_1_yes"/>
    <arc StartPoint="r1_1" EndPoint="r1_1_no"/>
    <arc StartPoint="r1_1_no" EndPoint="r2_1"/>
    <condarc StartPoint="NotDown" EndPoint="r1_1_no"/>
    <arc StartPoint="r1_true" EndPoint="r1_set"/>
    <arc StartPoint="r1_set" EndPoint="r2_1"/>
    <evarc StartPoint="r1_set" EndPoint="SetDrilled"/>
    <arc StartPoint="r2_1" EndPoint="r2_1_yes"/>
    <arc StartPoint="r2_1_yes" EndPoint="r2_true"/>
    <condarc StartPoint="NotLoaded" EndPoint="r2_1_yes"/>
    <arc StartPoint="r2_1" EndPoint="r2_1_no"/>
    <arc StartPoint="r2_1_no" EndPoint="r3_1"/>
    <condarc StartPoint="Loaded" EndPoint="r2_1_no"/>
    <arc StartPoint="r2_true" EndPoint="r2_set"/>
    <arc StartPoint="r2_set" EndPoint="r3_1"/>
    <evarc StartPoint="r2_set" EndPoint="ResetDrilled"/>
    <arc StartPoint="r3_1" EndPoint="r3_1_yes"/>
    <arc StartPoint="r3_1_yes" EndPoint="r3_2"/>
    <condarc StartPoint="Loaded" EndPoint="r3_1_yes"/>
    <arc StartPoint="r3_1" EndPoint="r3_1_no"/>
    <arc StartPoint="r3_1_no" EndPoint="r3_false"/>
    <condarc StartPoint="NotLoaded" EndPoint="r3_1_no"/>
    <arc StartPoint="r3_2" EndPoint="r3_2_yes"/>
    <arc StartPoint="r3_2_yes" EndPoint="r3_3"/>
    <condarc StartPoint="NotDrilled" EndPoint="r3_2_yes"/>
    <arc StartPoint="r3_2" EndPoint="r3_2_no"/>
    <arc StartPoint="r3_2_no" EndPoint="r3_false"/>
    <condarc StartPoint="Drilled" EndPoint="r3_2_no"/>
    <arc StartPoint="r3_3" EndPoint="r3_3_yes"/>
    <arc StartPoint="r3_3_yes" EndPoint="r3_true"/>
    <condarc StartPoint="NotHome" EndPoint="r3_3_yes"/>
    <arc StartPoint="r3_3" EndPoint="r3_3_no"/>
    <arc StartPoint="r3_3_no" EndPoint="r3_false"/>
    <condarc StartPoint="Home" EndPoint="r3_3_no"/>
    <arc StartPoint="r3_true" EndPoint="r3_set"/>
    <arc StartPoint="r3_set" EndPoint="r4_1"/>
    <evarc StartPoint="r3_set" EndPoint="SetToDrill"/>
    <arc StartPoint="r3_false" EndPoint="r3_clear"/>
    <arc StartPoint="r3_clear" EndPoint="r4_1"/>
    <evarc StartPoint="r3_clear" EndPoint="ResetToDrill"/>
    <arc StartPoint="r4_1" EndPoint="r4_1_yes"/>
    <arc StartPoint="r4_1_yes" EndPoint="r4_2"/>
    <condarc StartPoint="Home" EndPoint="r4_1_yes"/>
    <arc StartPoint="r4_1" EndPoint="r4_1_no"/>
    <arc StartPoint="r4_1_no" EndPoint="r4_false"/>
    <condarc StartPoint="NotHome" EndPoint="r4_1_no"/>
    <arc StartPoint="r4_2" EndPoint="r4_2_yes"/>
    <arc StartPoint="r4_2_yes" EndPoint="r4_3"/>
    <condarc StartPoint="Loaded" EndPoint="r4_2_yes"/>
    <arc StartPoint="r4_2" EndPoint="r4_2_no"/>
    <arc StartPoint="r4_2_no" EndPoint="r4_false"/>
    <condarc StartPoint="NotLoaded" EndPoint="r4_2_no"/>
    <arc StartPoint="r4_3" EndPoint="r4_3_yes"/>
    <arc StartPoint="r4_3_yes" EndPoint="r4_true"/>
    <condarc StartPoint="NotDrilled" EndPoint="r4_3_yes"/>
    <arc StartPoint="r4_3" EndPoint="r4_3_no"/>
    <arc StartPoint="r4_3_no" EndPoint="r4_false"/>
    <condarc StartPoint="Drilled" EndPoint="r4_3_no"/>
    <arc StartPoint="r4_true" EndPoint="r4_set"/>
    <arc StartPoint="r4_set" EndPoint="r5_1"/>
    <evarc StartPoint="r4_set" EndPoint="SetSink"/>
    <arc StartPoint="r4_false" EndPoint="r4_clear"/>
    <arc StartPoint="r4_clear" EndPoint="r5_1"/>
    <evarc StartPoint="r4_clear" EndPoint="ResetSink"/>
    <arc StartPoint="r5_1" EndPoint="r5_1_yes"/>
    <arc StartPoint="r5_1_yes" EndPoint="r5_2"/>
    <condarc StartPoint="Drilled" EndPoint="r5_1_yes"/>
    <arc StartPoint="r5_1" EndPoint="r5_1_no"/>
    <arc StartPoint="r5_1_no" EndPoint="r5_false"/>
    <condarc StartPoint="NotDrilled" EndPoint="r5_1_no"/>
    <arc StartPoint="r5_2" EndPoint="r5_2_yes"/>
    <arc StartPoint="r5_2_yes" EndPoint="r5_true"/>
    <condarc StartPoint="NotUp" EndPoint="r5_2_yes"/>
    <arc StartPoint="r5_2" EndPoint="r5_2_no"/>
    <arc StartPoint="r5_2_no" EndPoint="r5_false"/>
    <condarc StartPoint="Up" EndPoint="r5_2_no"/>
    <arc StartPoint="r5_true" EndPoint="r5_set"/>
    <arc StartPoint="r5_set" EndPoint="r6_1"/>
    <evarc StartPoint="r5_set" EndPoint="SetLift"/>
    <arc StartPoint="r5_false" EndPoint="r5_clear"/>
    <arc StartPoint="r5_clear" EndPoint="r6_1"/>
    <evarc StartPoint="r5_clear" EndPoint="ResetLift"/>
    <arc StartPoint="r6_1" EndPoint="r6_1_yes"/>
    <arc StartPoint="r6_1_yes" EndPoint="r6_2"/>
    <condarc StartPoint="Drilled" EndPoint="r6_1_yes"/>
    <arc StartPoint="r6_1" EndPoint="r6_1_no"/>
    <arc StartPoint="r6_1_no" EndPoint="r6_false"/>
    <condarc StartPoint="NotDrilled" EndPoint="r6_1_no"/>
    <arc StartPoint="r6_2" EndPoint="r6_2_yes"/>
    <arc StartPoint="r6_2_yes" EndPoint="r6_3"/>
    <condarc StartPoint="NotDown" EndPoint="r6_2_yes"/>
    <arc StartPoint="r6_2" EndPoint="r6_2_no"/>
    <arc StartPoint="r6_2_no" EndPoint="r6_false"/>
    <condarc StartPoint="Down" EndPoint="r6_2_no"/>
    <arc StartPoint="r6_3" EndPoint="r6_3_yes"/>
    <arc StartPoint="r6_3_yes" EndPoint="r6_true"/>
    <condarc StartPoint="NotLoad" EndPoint="r6_3_yes"/>
    <arc StartPoint="r6_3" EndPoint="r6_3_no"/>
    <arc StartPoint="r6_3_no" EndPoint="r6_false"/>
    <condarc StartPoint="Load" EndPoint="r6_3_no"/>
    <arc StartPoint="r6_true" EndPoint="r6_set"/>
    <arc StartPoint="r6_set" EndPoint="end"/>
    <evarc StartPoint="r6_set" EndPoint="SetToLoader"/>
    <arc StartPoint="r6_false" EndPoint="r6_clear"/>
    <arc StartPoint="r6_clear" EndPoint="end"/>
    <evarc StartPoint="r6_clear" EndPoint="ResetToLoader"/>
    <arc StartPoint="end" EndPoint="leave"/>
    <evarc StartPoint="leave" EndPoint="Done"/>
  </SNS>
</FBType>
