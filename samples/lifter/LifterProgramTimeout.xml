<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="LifterProgramTimeout" Comment="The ladder, one instruction a step. Faulty: after a time-out it goes on to rise, and the sledge keeps loading until it has left the lower switch.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Run"/>
    </EventInputs>
    <EventOutputs>
      <Event Name="Done"/>
      <Event Name="SetRunning"/>
      <Event Name="ResetRunning"/>
      <Event Name="ResetFault"/>
      <Event Name="SetEnabled"/>
      <Event Name="ResetEnabled"/>
      <Event Name="SetLoading"/>
      <Event Name="ResetLoading"/>
      <Event Name="SetRising"/>
      <Event Name="ResetRising"/>
      <Event Name="SetUnloading"/>
      <Event Name="SetUpperBusy"/>
      <Event Name="ResetUnloading"/>
      <Event Name="SetLowering"/>
      <Event Name="ResetLowering"/>
      <Event Name="SetDelivering"/>
      <Event Name="ResetDelivering"/>
      <Event Name="ResetUpperBusy"/>
      <Event Name="SetFetching"/>
      <Event Name="ResetFetching"/>
      <Event Name="SetPassing"/>
      <Event Name="ResetPassing"/>
      <Event Name="SetM1_CW"/>
      <Event Name="ResetM1_CW"/>
      <Event Name="SetM1_CCW"/>
      <Event Name="ResetM1_CCW"/>
      <Event Name="SetM2"/>
      <Event Name="ResetM2"/>
      <Event Name="SetM3"/>
      <Event Name="ResetM3"/>
      <Event Name="SetUp"/>
      <Event Name="ResetUp"/>
      <Event Name="SetDown"/>
      <Event Name="ResetDown"/>
      <Event Name="SetReady"/>
      <Event Name="ResetReady"/>
      <Event Name="SetAlarm"/>
      <Event Name="ResetAlarm"/>
      <Event Name="SetLamp"/>
      <Event Name="ResetLamp"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="Start"/>
      <VarDeclaration Name="NotStart"/>
      <VarDeclaration Name="NotStop"/>
      <VarDeclaration Name="Stop"/>
      <VarDeclaration Name="Fault"/>
      <VarDeclaration Name="NotFault"/>
      <VarDeclaration Name="Ack"/>
      <VarDeclaration Name="NotAck"/>
      <VarDeclaration Name="Running"/>
      <VarDeclaration Name="NotRunning"/>
      <VarDeclaration Name="Enabled"/>
      <VarDeclaration Name="NotEnabled"/>
      <VarDeclaration Name="NotLoading"/>
      <VarDeclaration Name="Loading"/>
      <VarDeclaration Name="NotRising"/>
      <VarDeclaration Name="Rising"/>
      <VarDeclaration Name="NotUnloading"/>
      <VarDeclaration Name="Unloading"/>
      <VarDeclaration Name="NotLowering"/>
      <VarDeclaration Name="Lowering"/>
      <VarDeclaration Name="S7"/>
      <VarDeclaration Name="NotS7"/>
      <VarDeclaration Name="B1"/>
      <VarDeclaration Name="NotB1"/>
      <VarDeclaration Name="NotB3"/>
      <VarDeclaration Name="B3"/>
      <VarDeclaration Name="Timeout"/>
      <VarDeclaration Name="NotTimeout"/>
      <VarDeclaration Name="S8"/>
      <VarDeclaration Name="NotS8"/>
      <VarDeclaration Name="NotUpperBusy"/>
      <VarDeclaration Name="UpperBusy"/>
      <VarDeclaration Name="NotB2"/>
      <VarDeclaration Name="B2"/>
      <VarDeclaration Name="Delivering"/>
      <VarDeclaration Name="NotDelivering"/>
      <VarDeclaration Name="NextFree"/>
      <VarDeclaration Name="NotNextFree"/>
      <VarDeclaration Name="Fetching"/>
      <VarDeclaration Name="Passing"/>
      <VarDeclaration Name="NotFetching"/>
      <VarDeclaration Name="NotPassing"/>
      <VarDeclaration Name="NotB5"/>
      <VarDeclaration Name="B5"/>
      <VarDeclaration Name="NotM1_CCW"/>
      <VarDeclaration Name="M1_CCW"/>
      <VarDeclaration Name="NotM1_CW"/>
      <VarDeclaration Name="M1_CW"/>
    </InputVars>
  </InterfaceList>
  <SNS>
    <place Name="r1_1" Mark="0"/>
    <place Name="r1_2" Mark="0"/>
    <place Name="r1_true" Mark="0"/>
    <place Name="r2_1" Mark="0"/>
    <place Name="r2_true" Mark="0"/>
    <place Name="r3_1" Mark="0"/>
    <place Name="r3_2" Mark="0"/>
    <place Name="r3_true" Mark="0"/>
    <place Name="r4_1" Mark="0"/>
    <place Name="r4_2" Mark="0"/>
    <place Name="r4_true" Mark="0"/>
    <place Name="r4_false" Mark="0"/>
    <place Name="r5_1" Mark="0"/>
    <place Name="r5_2" Mark="0"/>
    <place Name="r5_3" Mark="0"/>
    <place Name="r5_4" Mark="0"/>
    <place Name="r5_5" Mark="0"/>
    <place Name="r5_6" Mark="0"/>
    <place Name="r5_7" Mark="0"/>
    <place Name="r5_8" Mark="0"/>
    <place Name="r5_true" Mark="0"/>
    <place Name="r6_1" Mark="0"/>
    <place Name="r6_2" Mark="0"/>
    <place Name="r6_true" Mark="0"/>
    <place Name="r7_1" Mark="0"/>
    <place Name="r7_2" Mark="0"/>
    <place Name="r7_3" Mark="0"/>
    <place Name="r7_true" Mark="0"/>
    <place Name="r8_1" Mark="0"/>
    <place Name="r8_2" Mark="0"/>
    <place Name="r8_true" Mark="0"/>
    <place Name="r9_1" Mark="0"/>
    <place Name="r9_2" Mark="0"/>
    <place Name="r9_3" Mark="0"/>
    <place Name="r9_4" Mark="0"/>
    <place Name="r9_true" Mark="0"/>
    <place Name="r10_1" Mark="0"/>
    <place Name="r10_2" Mark="0"/>
    <place Name="r10_3" Mark="0"/>
    <place Name="r10_true" Mark="0"/>
    <place Name="r11_1" Mark="0"/>
    <place Name="r11_2" Mark="0"/>
    <place Name="r11_true" Mark="0"/>
    <place Name="r12_1" Mark="0"/>
    <place Name="r12_2" Mark="0"/>
    <place Name="r12_true" Mark="0"/>
    <place Name="r13_1" Mark="0"/>
    <place Name="r13_2" Mark="0"/>
    <place Name="r13_true" Mark="0"/>
    <place Name="r14_1" Mark="0"/>
    <place Name="r14_2" Mark="0"/>
    <place Name="r14_true" Mark="0"/>
    <place Name="r14_false" Mark="0"/>
    <place Name="r15_1" Mark="0"/>
    <place Name="r15_2" Mark="0"/>
    <place Name="r15_3" Mark="0"/>
    <place Name="r15_true" Mark="0"/>
    <place Name="r15_false" Mark="0"/>
    <place Name="r16_1" Mark="0"/>
    <place Name="r16_2" Mark="0"/>
    <place Name="r16_3" Mark="0"/>
    <place Name="r16_true" Mark="0"/>
    <place Name="r16_false" Mark="0"/>
    <place Name="r17_1" Mark="0"/>
    <place Name="r17_2" Mark="0"/>
    <place Name="r17_3" Mark="0"/>
    <place Name="r17_true" Mark="0"/>
    <place Name="r17_false" Mark="0"/>
    <place Name="r18_1" Mark="0"/>
    <place Name="r18_2" Mark="0"/>
    <place Name="r18_true" Mark="0"/>
    <place Name="r18_false" Mark="0"/>
    <place Name="r19_1" Mark="0"/>
    <place Name="r19_2" Mark="0"/>
    <place Name="r19_3" Mark="0"/>
    <place Name="r19_true" Mark="0"/>
    <place Name="r19_false" Mark="0"/>
    <place Name="r20_1" Mark="0"/>
    <place Name="r20_2" Mark="0"/>
    <place Name="r20_3" Mark="0"/>
    <place Name="r20_4" Mark="0"/>
    <place Name="r20_5" Mark="0"/>
    <place Name="r20_true" Mark="0"/>
    <place Name="r20_false" Mark="0"/>
    <place Name="r21_1" Mark="0"/>
    <place Name="r21_2" Mark="0"/>
    <place Name="r21_3" Mark="0"/>
    <place Name="r21_4" Mark="0"/>
    <place Name="r21_5" Mark="0"/>
    <place Name="r21_6" Mark="0"/>
    <place Name="r21_true" Mark="0"/>
    <place Name="r21_false" Mark="0"/>
    <place Name="r22_1" Mark="0"/>
    <place Name="r22_2" Mark="0"/>
    <place Name="r22_3" Mark="0"/>
    <place Name="r22_true" Mark="0"/>
    <place Name="r22_false" Mark="0"/>
    <place Name="r23_1" Mark="0"/>
    <place Name="r23_true" Mark="0"/>
    <place Name="r23_false" Mark="0"/>
    <place Name="r24_1" Mark="0"/>
    <place Name="r24_true" Mark="0"/>
    <place Name="r24_false" Mark="0"/>
    <place Name="end" Mark="0"/>
    <trans Name="enter" Type="OR" SwitchMode="s"/>
    <trans Name="r1_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r1_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r1_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r1_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r1_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r2_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r2_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r2_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r3_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r3_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r3_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r3_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r3_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r4_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r4_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r4_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r4_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r4_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r4_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_3_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_3_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_4_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_4_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_5_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_5_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_6_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_6_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_7_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_7_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_8_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_8_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r5_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r6_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r6_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r6_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r6_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r6_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r7_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r7_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r7_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r7_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r7_3_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r7_3_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r7_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r8_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r8_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r8_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r8_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r8_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r9_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r9_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r9_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r9_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r9_3_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r9_3_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r9_4_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r9_4_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r9_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r10_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r10_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r10_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r10_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r10_3_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r10_3_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r10_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r11_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r11_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r11_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r11_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r11_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r12_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r12_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r12_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r12_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r12_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r13_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r13_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r13_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r13_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r13_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r14_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r14_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r14_2_yes" Type="OR" SwitchMode="s" Conditions="OR" Priority="2"/>
    <trans Name="r14_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r14_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r14_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r15_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r15_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r15_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r15_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r15_3_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r15_3_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r15_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r15_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r16_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r16_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r16_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r16_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r16_3_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r16_3_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r16_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r16_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r17_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r17_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r17_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r17_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r17_3_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r17_3_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r17_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r17_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r18_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r18_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r18_2_yes" Type="OR" SwitchMode="s" Conditions="OR" Priority="2"/>
    <trans Name="r18_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r18_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r18_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r19_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r19_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r19_2_yes" Type="OR" SwitchMode="s" Conditions="OR" Priority="2"/>
    <trans Name="r19_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r19_3_yes" Type="OR" SwitchMode="s" Conditions="OR" Priority="2"/>
    <trans Name="r19_3_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r19_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r19_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r20_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r20_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r20_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r20_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r20_3_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r20_3_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r20_4_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r20_4_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r20_5_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r20_5_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r20_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r20_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r21_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r21_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r21_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r21_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r21_3_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r21_3_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r21_4_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r21_4_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r21_5_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r21_5_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r21_6_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r21_6_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r21_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r21_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r22_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r22_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r22_2_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r22_2_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r22_3_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r22_3_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r22_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r22_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r23_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r23_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r23_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r23_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r24_1_yes" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r24_1_no" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r24_set" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="r24_clear" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="leave" Type="OR" SwitchMode="s" Priority="2"/>
    <arc StartPoint="enter" EndPoint="r1_1"/>
    <evarc StartPoint="Run" EndPoint="enter"/>
    <arc StartPoint="r1_1" EndPoint="r1_1_yes"/>
    <arc StartPoint="r1_1_yes" EndPoint="r1_2"/>
    <condarc StartPoint="Start" EndPoint="r1_1_yes"/>
    <arc StartPoint="r1_1" EndPoint="r1_1_no"/>
    <arc StartPoint="r1_1_no" EndPoint="r2_1"/>
    <condarc StartPoint="NotStart" EndPoint="r1_1_no"/>
    <arc StartPoint="r1_2" EndPoint="r1_2_yes"/>
    <arc StartPoint="r1_2_yes" EndPoint="r1_true"/>
    <condarc StartPoint="NotStop" EndPoint="r1_2_yes"/>
    <arc StartPoint="r1_2" EndPoint="r1_2_no"/>
    <arc StartPoint="r1_2_no" EndPoint="r2_1"/>
    <condarc StartPoint="Stop" EndPoint="r1_2_no"/>
    <arc StartPoint="r1_true" EndPoint="r1_set"/>
    <arc StartPoint="r1_set" EndPoint="r2_1"/>
    <evarc StartPoint="r1_set" EndPoint="SetRunning"/>
    <arc StartPoint="r2_1" EndPoint="r2_1_yes"/>
    <arc StartPoint="r2_1_yes" EndPoint="r2_true"/>
    <condarc StartPoint="Stop" EndPoint="r2_1_yes"/>
    <arc StartPoint="r2_1" EndPoint="r2_1_no"/>
    <arc StartPoint="r2_1_no" EndPoint="r3_1"/>
    <condarc StartPoint="NotStop" EndPoint="r2_1_no"/>
    <arc StartPoint="r2_true" EndPoint="r2_set"/>
    <arc StartPoint="r2_set" EndPoint="r3_1"/>
    <evarc StartPoint="r2_set" EndPoint="ResetRunning"/>
    <arc StartPoint="r3_1" EndPoint="r3_1_yes"/>
    <arc StartPoint="r3_1_yes" EndPoint="r3_2"/>
    <condarc StartPoint="Fault" EndPoint="r3_1_yes"/>
    <arc StartPoint="r3_1" EndPoint="r3_1_no"/>
    <arc StartPoint="r3_1_no" EndPoint="r4_1"/>
    <condarc StartPoint="NotFault" EndPoint="r3_1_no"/>
    <arc StartPoint="r3_2" EndPoint="r3_2_yes"/>
    <arc StartPoint="r3_2_yes" EndPoint="r3_true"/>
    <condarc StartPoint="Ack" EndPoint="r3_2_yes"/>
    <arc StartPoint="r3_2" EndPoint="r3_2_no"/>
    <arc StartPoint="r3_2_no" EndPoint="r4_1"/>
    <condarc StartPoint="NotAck" EndPoint="r3_2_no"/>
    <arc StartPoint="r3_true" EndPoint="r3_set"/>
    <arc StartPoint="r3_set" EndPoint="r4_1"/>
    <evarc StartPoint="r3_set" EndPoint="ResetFault"/>
    <arc StartPoint="r4_1" EndPoint="r4_1_yes"/>
    <arc StartPoint="r4_1_yes" EndPoint="r4_2"/>
    <condarc StartPoint="Running" EndPoint="r4_1_yes"/>
    <arc StartPoint="r4_1" EndPoint="r4_1_no"/>
    <arc StartPoint="r4_1_no" EndPoint="r4_false"/>
    <condarc StartPoint="NotRunning" EndPoint="r4_1_no"/>
    <arc StartPoint="r4_2" EndPoint="r4_2_yes"/>
    <arc StartPoint="r4_2_yes" EndPoint="r4_true"/>
    <condarc StartPoint="NotFault" EndPoint="r4_2_yes"/>
    <arc StartPoint="r4_2" EndPoint="r4_2_no"/>
    <arc StartPoint="r4_2_no" EndPoint="r4_false"/>
    <condarc StartPoint="Fault" EndPoint="r4_2_no"/>
    <arc StartPoint="r4_true" EndPoint="r4_set"/>
    <arc StartPoint="r4_set" EndPoint="r5_1"/>
    <evarc StartPoint="r4_set" EndPoint="SetEnabled"/>
    <arc StartPoint="r4_false" EndPoint="r4_clear"/>
    <arc StartPoint="r4_clear" EndPoint="r5_1"/>
    <evarc StartPoint="r4_clear" EndPoint="ResetEnabled"/>
    <arc StartPoint="r5_1" EndPoint="r5_1_yes"/>
    <arc StartPoint="r5_1_yes" EndPoint="r5_2"/>
    <condarc StartPoint="Enabled" EndPoint="r5_1_yes"/>
    <arc StartPoint="r5_1" EndPoint="r5_1_no"/>
    <arc StartPoint="r5_1_no" EndPoint="r6_1"/>
    <condarc StartPoint="NotEnabled" EndPoint="r5_1_no"/>
    <arc StartPoint="r5_2" EndPoint="r5_2_yes"/>
    <arc StartPoint="r5_2_yes" EndPoint="r5_3"/>
    <condarc StartPoint="NotLoading" EndPoint="r5_2_yes"/>
    <arc StartPoint="r5_2" EndPoint="r5_2_no"/>
    <arc StartPoint="r5_2_no" EndPoint="r6_1"/>
    <condarc StartPoint="Loading" EndPoint="r5_2_no"/>
    <arc StartPoint="r5_3" EndPoint="r5_3_yes"/>
    <arc StartPoint="r5_3_yes" EndPoint="r5_4"/>
    <condarc StartPoint="NotRising" EndPoint="r5_3_yes"/>
    <arc StartPoint="r5_3" EndPoint="r5_3_no"/>
    <arc StartPoint="r5_3_no" EndPoint="r6_1"/>
    <condarc StartPoint="Rising" EndPoint="r5_3_no"/>
    <arc StartPoint="r5_4" EndPoint="r5_4_yes"/>
    <arc StartPoint="r5_4_yes" EndPoint="r5_5"/>
    <condarc StartPoint="NotUnloading" EndPoint="r5_4_yes"/>
    <arc StartPoint="r5_4" EndPoint="r5_4_no"/>
    <arc StartPoint="r5_4_no" EndPoint="r6_1"/>
    <condarc StartPoint="Unloading" EndPoint="r5_4_no"/>
    <arc StartPoint="r5_5" EndPoint="r5_5_yes"/>
    <arc StartPoint="r5_5_yes" EndPoint="r5_6"/>
    <condarc StartPoint="NotLowering" EndPoint="r5_5_yes"/>
    <arc StartPoint="r5_5" EndPoint="r5_5_no"/>
    <arc StartPoint="r5_5_no" EndPoint="r6_1"/>
    <condarc StartPoint="Lowering" EndPoint="r5_5_no"/>
    <arc StartPoint="r5_6" EndPoint="r5_6_yes"/>
    <arc StartPoint="r5_6_yes" EndPoint="r5_7"/>
    <condarc StartPoint="S7" EndPoint="r5_6_yes"/>
    <arc StartPoint="r5_6" EndPoint="r5_6_no"/>
    <arc StartPoint="r5_6_no" EndPoint="r6_1"/>
    <condarc StartPoint="NotS7" EndPoint="r5_6_no"/>
    <arc StartPoint="r5_7" EndPoint="r5_7_yes"/>
    <arc StartPoint="r5_7_yes" EndPoint="r5_8"/>
    <condarc StartPoint="B1" EndPoint="r5_7_yes"/>
    <arc StartPoint="r5_7" EndPoint="r5_7_no"/>
    <arc StartPoint="r5_7_no" EndPoint="r6_1"/>
    <condarc StartPoint="NotB1" EndPoint="r5_7_no"/>
    <arc StartPoint="r5_8" EndPoint="r5_8_yes"/>
    <arc StartPoint="r5_8_yes" EndPoint="r5_true"/>
    <condarc StartPoint="NotB3" EndPoint="r5_8_yes"/>
    <arc StartPoint="r5_8" EndPoint="r5_8_no"/>
    <arc StartPoint="r5_8_no" EndPoint="r6_1"/>
    <condarc StartPoint="B3" EndPoint="r5_8_no"/>
    <arc StartPoint="r5_true" EndPoint="r5_set"/>
    <arc StartPoint="r5_set" EndPoint="r6_1"/>
    <evarc StartPoint="r5_set" EndPoint="SetLoading"/>
    <arc StartPoint="r6_1" EndPoint="r6_1_yes"/>
    <arc StartPoint="r6_1_yes" EndPoint="r6_2"/>
    <condarc StartPoint="Loading" EndPoint="r6_1_yes"/>
    <arc StartPoint="r6_1" EndPoint="r6_1_no"/>
    <arc StartPoint="r6_1_no" EndPoint="r7_1"/>
    <condarc StartPoint="NotLoading" EndPoint="r6_1_no"/>
    <arc StartPoint="r6_2" EndPoint="r6_2_yes"/>
    <arc StartPoint="r6_2_yes" EndPoint="r6_true"/>
    <condarc StartPoint="B3" EndPoint="r6_2_yes"/>
    <arc StartPoint="r6_2" EndPoint="r6_2_no"/>
    <arc StartPoint="r6_2_no" EndPoint="r7_1"/>
    <condarc StartPoint="NotB3" EndPoint="r6_2_no"/>
    <arc StartPoint="r6_true" EndPoint="r6_set"/>
    <arc StartPoint="r6_set" EndPoint="r7_1"/>
    <evarc StartPoint="r6_set" EndPoint="ResetLoading"/>
    <evarc StartPoint="r6_set" EndPoint="SetRising"/>
    <arc StartPoint="r7_1" EndPoint="r7_1_yes"/>
    <arc StartPoint="r7_1_yes" EndPoint="r7_2"/>
    <condarc StartPoint="Loading" EndPoint="r7_1_yes"/>
    <arc StartPoint="r7_1" EndPoint="r7_1_no"/>
    <arc StartPoint="r7_1_no" EndPoint="r8_1"/>
    <condarc StartPoint="NotLoading" EndPoint="r7_1_no"/>
    <arc StartPoint="r7_2" EndPoint="r7_2_yes"/>
    <arc StartPoint="r7_2_yes" EndPoint="r7_3"/>
    <condarc StartPoint="Timeout" EndPoint="r7_2_yes"/>
    <arc StartPoint="r7_2" EndPoint="r7_2_no"/>
    <arc StartPoint="r7_2_no" EndPoint="r8_1"/>
    <condarc StartPoint="NotTimeout" EndPoint="r7_2_no"/>
    <arc StartPoint="r7_3" EndPoint="r7_3_yes"/>
    <arc StartPoint="r7_3_yes" EndPoint="r7_true"/>
    <condarc StartPoint="NotB3" EndPoint="r7_3_yes"/>
    <arc StartPoint="r7_3" EndPoint="r7_3_no"/>
    <arc StartPoint="r7_3_no" EndPoint="r8_1"/>
    <condarc StartPoint="B3" EndPoint="r7_3_no"/>
    <arc StartPoint="r7_true" EndPoint="r7_set"/>
    <arc StartPoint="r7_set" EndPoint="r8_1"/>
    <evarc StartPoint="r7_set" EndPoint="SetRising"/>
    <arc StartPoint="r8_1" EndPoint="r8_1_yes"/>
    <arc StartPoint="r8_1_yes" EndPoint="r8_2"/>
    <condarc StartPoint="Rising" EndPoint="r8_1_yes"/>
    <arc StartPoint="r8_1" EndPoint="r8_1_no"/>
    <arc StartPoint="r8_1_no" EndPoint="r9_1"/>
    <condarc StartPoint="NotRising" EndPoint="r8_1_no"/>
    <arc StartPoint="r8_2" EndPoint="r8_2_yes"/>
    <arc StartPoint="r8_2_yes" EndPoint="r8_true"/>
    <condarc StartPoint="NotS7" EndPoint="r8_2_yes"/>
    <arc StartPoint="r8_2" EndPoint="r8_2_no"/>
    <arc StartPoint="r8_2_no" EndPoint="r9_1"/>
    <condarc StartPoint="S7" EndPoint="r8_2_no"/>
    <arc StartPoint="r8_true" EndPoint="r8_set"/>
    <arc StartPoint="r8_set" EndPoint="r9_1"/>
    <evarc StartPoint="r8_set" EndPoint="ResetLoading"/>
    <arc StartPoint="r9_1" EndPoint="r9_1_yes"/>
    <arc StartPoint="r9_1_yes" EndPoint="r9_2"/>
    <condarc StartPoint="Rising" EndPoint="r9_1_yes"/>
    <arc StartPoint="r9_1" EndPoint="r9_1_no"/>
    <arc StartPoint="r9_1_no" EndPoint="r10_1"/>
    <condarc StartPoint="NotRising" EndPoint="r9_1_no"/>
    <arc StartPoint="r9_2" EndPoint="r9_2_yes"/>
    <arc StartPoint="r9_2_yes" EndPoint="r9_3"/>
    <condarc StartPoint="S8" EndPoint="r9_2_yes"/>
    <arc StartPoint="r9_2" EndPoint="r9_2_no"/>
    <arc StartPoint="r9_2_no" EndPoint="r10_1"/>
    <condarc StartPoint="NotS8" EndPoint="r9_2_no"/>
    <arc StartPoint="r9_3" EndPoint="r9_3_yes"/>
    <arc StartPoint="r9_3_yes" EndPoint="r9_4"/>
    <condarc StartPoint="NotUpperBusy" EndPoint="r9_3_yes"/>
    <arc StartPoint="r9_3" EndPoint="r9_3_no"/>
    <arc StartPoint="r9_3_no" EndPoint="r10_1"/>
    <condarc StartPoint="UpperBusy" EndPoint="r9_3_no"/>
    <arc StartPoint="r9_4" EndPoint="r9_4_yes"/>
    <arc StartPoint="r9_4_yes" EndPoint="r9_true"/>
    <condarc StartPoint="NotB2" EndPoint="r9_4_yes"/>
    <arc StartPoint="r9_4" EndPoint="r9_4_no"/>
    <arc StartPoint="r9_4_no" EndPoint="r10_1"/>
    <condarc StartPoint="B2" EndPoint="r9_4_no"/>
    <arc StartPoint="r9_true" EndPoint="r9_set"/>
    <arc StartPoint="r9_set" EndPoint="r10_1"/>
    <evarc StartPoint="r9_set" EndPoint="ResetRising"/>
    <evarc StartPoint="r9_set" EndPoint="SetUnloading"/>
    <evarc StartPoint="r9_set" EndPoint="SetUpperBusy"/>
    <arc StartPoint="r10_1" EndPoint="r10_1_yes"/>
    <arc StartPoint="r10_1_yes" EndPoint="r10_2"/>
    <condarc StartPoint="Unloading" EndPoint="r10_1_yes"/>
    <arc StartPoint="r10_1" EndPoint="r10_1_no"/>
    <arc StartPoint="r10_1_no" EndPoint="r11_1"/>
    <condarc StartPoint="NotUnloading" EndPoint="r10_1_no"/>
    <arc StartPoint="r10_2" EndPoint="r10_2_yes"/>
    <arc StartPoint="r10_2_yes" EndPoint="r10_3"/>
    <condarc StartPoint="B2" EndPoint="r10_2_yes"/>
    <arc StartPoint="r10_2" EndPoint="r10_2_no"/>
    <arc StartPoint="r10_2_no" EndPoint="r11_1"/>
    <condarc StartPoint="NotB2" EndPoint="r10_2_no"/>
    <arc StartPoint="r10_3" EndPoint="r10_3_yes"/>
    <arc StartPoint="r10_3_yes" EndPoint="r10_true"/>
    <condarc StartPoint="NotB3" EndPoint="r10_3_yes"/>
    <arc StartPoint="r10_3" EndPoint="r10_3_no"/>
    <arc StartPoint="r10_3_no" EndPoint="r11_1"/>
    <condarc StartPoint="B3" EndPoint="r10_3_no"/>
    <arc StartPoint="r10_true" EndPoint="r10_set"/>
    <arc StartPoint="r10_set" EndPoint="r11_1"/>
    <evarc StartPoint="r10_set" EndPoint="ResetUnloading"/>
    <evarc StartPoint="r10_set" EndPoint="SetLowering"/>
    <arc StartPoint="r11_1" EndPoint="r11_1_yes"/>
    <arc StartPoint="r11_1_yes" EndPoint="r11_2"/>
    <condarc StartPoint="Lowering" EndPoint="r11_1_yes"/>
    <arc StartPoint="r11_1" EndPoint="r11_1_no"/>
    <arc StartPoint="r11_1_no" EndPoint="r12_1"/>
    <condarc StartPoint="NotLowering" EndPoint="r11_1_no"/>
    <arc StartPoint="r11_2" EndPoint="r11_2_yes"/>
    <arc StartPoint="r11_2_yes" EndPoint="r11_true"/>
    <condarc StartPoint="S7" EndPoint="r11_2_yes"/>
    <arc StartPoint="r11_2" EndPoint="r11_2_no"/>
    <arc StartPoint="r11_2_no" EndPoint="r12_1"/>
    <condarc StartPoint="NotS7" EndPoint="r11_2_no"/>
    <arc StartPoint="r11_true" EndPoint="r11_set"/>
    <arc StartPoint="r11_set" EndPoint="r12_1"/>
    <evarc StartPoint="r11_set" EndPoint="ResetLowering"/>
    <arc StartPoint="r12_1" EndPoint="r12_1_yes"/>
    <arc StartPoint="r12_1_yes" EndPoint="r12_2"/>
    <condarc StartPoint="UpperBusy" EndPoint="r12_1_yes"/>
    <arc StartPoint="r12_1" EndPoint="r12_1_no"/>
    <arc StartPoint="r12_1_no" EndPoint="r13_1"/>
    <condarc StartPoint="NotUpperBusy" EndPoint="r12_1_no"/>
    <arc StartPoint="r12_2" EndPoint="r12_2_yes"/>
    <arc StartPoint="r12_2_yes" EndPoint="r12_true"/>
    <condarc StartPoint="B2" EndPoint="r12_2_yes"/>
    <arc StartPoint="r12_2" EndPoint="r12_2_no"/>
    <arc StartPoint="r12_2_no" EndPoint="r13_1"/>
    <condarc StartPoint="NotB2" EndPoint="r12_2_no"/>
    <arc StartPoint="r12_true" EndPoint="r12_set"/>
    <arc StartPoint="r12_set" EndPoint="r13_1"/>
    <evarc StartPoint="r12_set" EndPoint="SetDelivering"/>
    <arc StartPoint="r13_1" EndPoint="r13_1_yes"/>
    <arc StartPoint="r13_1_yes" EndPoint="r13_2"/>
    <condarc StartPoint="Delivering" EndPoint="r13_1_yes"/>
    <arc StartPoint="r13_1" EndPoint="r13_1_no"/>
    <arc StartPoint="r13_1_no" EndPoint="r14_1"/>
    <condarc StartPoint="NotDelivering" EndPoint="r13_1_no"/>
    <arc StartPoint="r13_2" EndPoint="r13_2_yes"/>
    <arc StartPoint="r13_2_yes" EndPoint="r13_true"/>
    <condarc StartPoint="NotB2" EndPoint="r13_2_yes"/>
    <arc StartPoint="r13_2" EndPoint="r13_2_no"/>
    <arc StartPoint="r13_2_no" EndPoint="r14_1"/>
    <condarc StartPoint="B2" EndPoint="r13_2_no"/>
    <arc StartPoint="r13_true" EndPoint="r13_set"/>
    <arc StartPoint="r13_set" EndPoint="r14_1"/>
    <evarc StartPoint="r13_set" EndPoint="ResetDelivering"/>
    <evarc StartPoint="r13_set" EndPoint="ResetUpperBusy"/>
    <arc StartPoint="r14_1" EndPoint="r14_1_yes"/>
    <arc StartPoint="r14_1_yes" EndPoint="r14_2"/>
    <condarc StartPoint="NotB2" EndPoint="r14_1_yes"/>
    <arc StartPoint="r14_1" EndPoint="r14_1_no"/>
    <arc StartPoint="r14_1_no" EndPoint="r14_false"/>
    <condarc StartPoint="B2" EndPoint="r14_1_no"/>
    <arc StartPoint="r14_2" EndPoint="r14_2_yes"/>
    <arc StartPoint="r14_2_yes" EndPoint="r14_true"/>
    <condarc StartPoint="UpperBusy" EndPoint="r14_2_yes"/>
    <condarc StartPoint="Unloading" EndPoint="r14_2_yes"/>
    <arc StartPoint="r14_2" EndPoint="r14_2_no"/>
    <arc StartPoint="r14_2_no" EndPoint="r14_false"/>
    <condarc StartPoint="NotUpperBusy" EndPoint="r14_2_no"/>
    <condarc StartPoint="NotUnloading" EndPoint="r14_2_no"/>
    <arc StartPoint="r14_true" EndPoint="r14_set"/>
    <arc StartPoint="r14_set" EndPoint="r15_1"/>
    <evarc StartPoint="r14_set" EndPoint="SetFetching"/>
    <arc StartPoint="r14_false" EndPoint="r14_clear"/>
    <arc StartPoint="r14_clear" EndPoint="r15_1"/>
    <evarc StartPoint="r14_clear" EndPoint="ResetFetching"/>
    <arc StartPoint="r15_1" EndPoint="r15_1_yes"/>
    <arc StartPoint="r15_1_yes" EndPoint="r15_2"/>
    <condarc StartPoint="B2" EndPoint="r15_1_yes"/>
    <arc StartPoint="r15_1" EndPoint="r15_1_no"/>
    <arc StartPoint="r15_1_no" EndPoint="r15_false"/>
    <condarc StartPoint="NotB2" EndPoint="r15_1_no"/>
    <arc StartPoint="r15_2" EndPoint="r15_2_yes"/>
    <arc StartPoint="r15_2_yes" EndPoint="r15_3"/>
    <condarc StartPoint="NextFree" EndPoint="r15_2_yes"/>
    <arc StartPoint="r15_2" EndPoint="r15_2_no"/>
    <arc StartPoint="r15_2_no" EndPoint="r15_false"/>
    <condarc StartPoint="NotNextFree" EndPoint="r15_2_no"/>
    <arc StartPoint="r15_3" EndPoint="r15_3_yes"/>
    <arc StartPoint="r15_3_yes" EndPoint="r15_true"/>
    <condarc StartPoint="NotUnloading" EndPoint="r15_3_yes"/>
    <arc StartPoint="r15_3" EndPoint="r15_3_no"/>
    <arc StartPoint="r15_3_no" EndPoint="r15_false"/>
    <condarc StartPoint="Unloading" EndPoint="r15_3_no"/>
    <arc StartPoint="r15_true" EndPoint="r15_set"/>
    <arc StartPoint="r15_set" EndPoint="r16_1"/>
    <evarc StartPoint="r15_set" EndPoint="SetPassing"/>
    <arc StartPoint="r15_false" EndPoint="r15_clear"/>
    <arc StartPoint="r15_clear" EndPoint="r16_1"/>
    <evarc StartPoint="r15_clear" EndPoint="ResetPassing"/>
    <arc StartPoint="r16_1" EndPoint="r16_1_yes"/>
    <arc StartPoint="r16_1_yes" EndPoint="r16_2"/>
    <condarc StartPoint="Loading" EndPoint="r16_1_yes"/>
    <arc StartPoint="r16_1" EndPoint="r16_1_no"/>
    <arc StartPoint="r16_1_no" EndPoint="r16_false"/>
    <condarc StartPoint="NotLoading" EndPoint="r16_1_no"/>
    <arc StartPoint="r16_2" EndPoint="r16_2_yes"/>
    <arc StartPoint="r16_2_yes" EndPoint="r16_3"/>
    <condarc StartPoint="S7" EndPoint="r16_2_yes"/>
    <arc StartPoint="r16_2" EndPoint="r16_2_no"/>
    <arc StartPoint="r16_2_no" EndPoint="r16_false"/>
    <condarc StartPoint="NotS7" EndPoint="r16_2_no"/>
    <arc StartPoint="r16_3" EndPoint="r16_3_yes"/>
    <arc StartPoint="r16_3_yes" EndPoint="r16_true"/>
    <condarc StartPoint="NotB3" EndPoint="r16_3_yes"/>
    <arc StartPoint="r16_3" EndPoint="r16_3_no"/>
    <arc StartPoint="r16_3_no" EndPoint="r16_false"/>
    <condarc StartPoint="B3" EndPoint="r16_3_no"/>
    <arc StartPoint="r16_true" EndPoint="r16_set"/>
    <arc StartPoint="r16_set" EndPoint="r17_1"/>
    <evarc StartPoint="r16_set" EndPoint="SetM1_CW"/>
    <arc StartPoint="r16_false" EndPoint="r16_clear"/>
    <arc StartPoint="r16_clear" EndPoint="r17_1"/>
    <evarc StartPoint="r16_clear" EndPoint="ResetM1_CW"/>
    <arc StartPoint="r17_1" EndPoint="r17_1_yes"/>
    <arc StartPoint="r17_1_yes" EndPoint="r17_2"/>
    <condarc StartPoint="Unloading" EndPoint="r17_1_yes"/>
    <arc StartPoint="r17_1" EndPoint="r17_1_no"/>
    <arc StartPoint="r17_1_no" EndPoint="r17_false"/>
    <condarc StartPoint="NotUnloading" EndPoint="r17_1_no"/>
    <arc StartPoint="r17_2" EndPoint="r17_2_yes"/>
    <arc StartPoint="r17_2_yes" EndPoint="r17_3"/>
    <condarc StartPoint="S8" EndPoint="r17_2_yes"/>
    <arc StartPoint="r17_2" EndPoint="r17_2_no"/>
    <arc StartPoint="r17_2_no" EndPoint="r17_false"/>
    <condarc StartPoint="NotS8" EndPoint="r17_2_no"/>
    <arc StartPoint="r17_3" EndPoint="r17_3_yes"/>
    <arc StartPoint="r17_3_yes" EndPoint="r17_true"/>
    <condarc StartPoint="NotB2" EndPoint="r17_3_yes"/>
    <arc StartPoint="r17_3" EndPoint="r17_3_no"/>
    <arc StartPoint="r17_3_no" EndPoint="r17_false"/>
    <condarc StartPoint="B2" EndPoint="r17_3_no"/>
    <arc StartPoint="r17_true" EndPoint="r17_set"/>
    <arc StartPoint="r17_set" EndPoint="r18_1"/>
    <evarc StartPoint="r17_set" EndPoint="SetM1_CCW"/>
    <arc StartPoint="r17_false" EndPoint="r17_clear"/>
    <arc StartPoint="r17_clear" EndPoint="r18_1"/>
    <evarc StartPoint="r17_clear" EndPoint="ResetM1_CCW"/>
    <arc StartPoint="r18_1" EndPoint="r18_1_yes"/>
    <arc StartPoint="r18_1_yes" EndPoint="r18_2"/>
    <condarc StartPoint="Enabled" EndPoint="r18_1_yes"/>
    <arc StartPoint="r18_1" EndPoint="r18_1_no"/>
    <arc StartPoint="r18_1_no" EndPoint="r18_false"/>
    <condarc StartPoint="NotEnabled" EndPoint="r18_1_no"/>
    <arc StartPoint="r18_2" EndPoint="r18_2_yes"/>
    <arc StartPoint="r18_2_yes" EndPoint="r18_true"/>
    <condarc StartPoint="Fetching" EndPoint="r18_2_yes"/>
    <condarc StartPoint="Passing" EndPoint="r18_2_yes"/>
    <condarc StartPoint="Unloading" EndPoint="r18_2_yes"/>
    <arc StartPoint="r18_2" EndPoint="r18_2_no"/>
    <arc StartPoint="r18_2_no" EndPoint="r18_false"/>
    <condarc StartPoint="NotFetching" EndPoint="r18_2_no"/>
    <condarc StartPoint="NotPassing" EndPoint="r18_2_no"/>
    <condarc StartPoint="NotUnloading" EndPoint="r18_2_no"/>
    <arc StartPoint="r18_true" EndPoint="r18_set"/>
    <arc StartPoint="r18_set" EndPoint="r19_1"/>
    <evarc StartPoint="r18_set" EndPoint="SetM2"/>
    <arc StartPoint="r18_false" EndPoint="r18_clear"/>
    <arc StartPoint="r18_clear" EndPoint="r19_1"/>
    <evarc StartPoint="r18_clear" EndPoint="ResetM2"/>
    <arc StartPoint="r19_1" EndPoint="r19_1_yes"/>
    <arc StartPoint="r19_1_yes" EndPoint="r19_2"/>
    <condarc StartPoint="NotFault" EndPoint="r19_1_yes"/>
    <arc StartPoint="r19_1" EndPoint="r19_1_no"/>
    <arc StartPoint="r19_1_no" EndPoint="r19_false"/>
    <condarc StartPoint="Fault" EndPoint="r19_1_no"/>
    <arc StartPoint="r19_2" EndPoint="r19_2_yes"/>
    <arc StartPoint="r19_2_yes" EndPoint="r19_3"/>
    <condarc StartPoint="Enabled" EndPoint="r19_2_yes"/>
    <condarc StartPoint="Loading" EndPoint="r19_2_yes"/>
    <arc StartPoint="r19_2" EndPoint="r19_2_no"/>
    <arc StartPoint="r19_2_no" EndPoint="r19_false"/>
    <condarc StartPoint="NotEnabled" EndPoint="r19_2_no"/>
    <condarc StartPoint="NotLoading" EndPoint="r19_2_no"/>
    <arc StartPoint="r19_3" EndPoint="r19_3_yes"/>
    <arc StartPoint="r19_3_yes" EndPoint="r19_true"/>
    <condarc StartPoint="NotB1" EndPoint="r19_3_yes"/>
    <condarc StartPoint="Loading" EndPoint="r19_3_yes"/>
    <arc StartPoint="r19_3" EndPoint="r19_3_no"/>
    <arc StartPoint="r19_3_no" EndPoint="r19_false"/>
    <condarc StartPoint="B1" EndPoint="r19_3_no"/>
    <condarc StartPoint="NotLoading" EndPoint="r19_3_no"/>
    <arc StartPoint="r19_true" EndPoint="r19_set"/>
    <arc StartPoint="r19_set" EndPoint="r20_1"/>
    <evarc StartPoint="r19_set" EndPoint="SetM3"/>
    <arc StartPoint="r19_false" EndPoint="r19_clear"/>
    <arc StartPoint="r19_clear" EndPoint="r20_1"/>
    <evarc StartPoint="r19_clear" EndPoint="ResetM3"/>
    <arc StartPoint="r20_1" EndPoint="r20_1_yes"/>
    <arc StartPoint="r20_1_yes" EndPoint="r20_2"/>
    <condarc StartPoint="Enabled" EndPoint="r20_1_yes"/>
    <arc StartPoint="r20_1" EndPoint="r20_1_no"/>
    <arc StartPoint="r20_1_no" EndPoint="r20_false"/>
    <condarc StartPoint="NotEnabled" EndPoint="r20_1_no"/>
    <arc StartPoint="r20_2" EndPoint="r20_2_yes"/>
    <arc StartPoint="r20_2_yes" EndPoint="r20_3"/>
    <condarc StartPoint="Rising" EndPoint="r20_2_yes"/>
    <arc StartPoint="r20_2" EndPoint="r20_2_no"/>
    <arc StartPoint="r20_2_no" EndPoint="r20_false"/>
    <condarc StartPoint="NotRising" EndPoint="r20_2_no"/>
    <arc StartPoint="r20_3" EndPoint="r20_3_yes"/>
    <arc StartPoint="r20_3_yes" EndPoint="r20_4"/>
    <condarc StartPoint="NotS8" EndPoint="r20_3_yes"/>
    <arc StartPoint="r20_3" EndPoint="r20_3_no"/>
    <arc StartPoint="r20_3_no" EndPoint="r20_false"/>
    <condarc StartPoint="S8" EndPoint="r20_3_no"/>
    <arc StartPoint="r20_4" EndPoint="r20_4_yes"/>
    <arc StartPoint="r20_4_yes" EndPoint="r20_5"/>
    <condarc StartPoint="NotB5" EndPoint="r20_4_yes"/>
    <arc StartPoint="r20_4" EndPoint="r20_4_no"/>
    <arc StartPoint="r20_4_no" EndPoint="r20_false"/>
    <condarc StartPoint="B5" EndPoint="r20_4_no"/>
    <arc StartPoint="r20_5" EndPoint="r20_5_yes"/>
    <arc StartPoint="r20_5_yes" EndPoint="r20_true"/>
    <condarc StartPoint="NotM1_CCW" EndPoint="r20_5_yes"/>
    <arc StartPoint="r20_5" EndPoint="r20_5_no"/>
    <arc StartPoint="r20_5_no" EndPoint="r20_false"/>
    <condarc StartPoint="M1_CCW" EndPoint="r20_5_no"/>
    <arc StartPoint="r20_true" EndPoint="r20_set"/>
    <arc StartPoint="r20_set" EndPoint="r21_1"/>
    <evarc StartPoint="r20_set" EndPoint="SetUp"/>
    <arc StartPoint="r20_false" EndPoint="r20_clear"/>
    <arc StartPoint="r20_clear" EndPoint="r21_1"/>
    <evarc StartPoint="r20_clear" EndPoint="ResetUp"/>
    <arc StartPoint="r21_1" EndPoint="r21_1_yes"/>
    <arc StartPoint="r21_1_yes" EndPoint="r21_2"/>
    <condarc StartPoint="Enabled" EndPoint="r21_1_yes"/>
    <arc StartPoint="r21_1" EndPoint="r21_1_no"/>
    <arc StartPoint="r21_1_no" EndPoint="r21_false"/>
    <condarc StartPoint="NotEnabled" EndPoint="r21_1_no"/>
    <arc StartPoint="r21_2" EndPoint="r21_2_yes"/>
    <arc StartPoint="r21_2_yes" EndPoint="r21_3"/>
    <condarc StartPoint="Lowering" EndPoint="r21_2_yes"/>
    <arc StartPoint="r21_2" EndPoint="r21_2_no"/>
    <arc StartPoint="r21_2_no" EndPoint="r21_false"/>
    <condarc StartPoint="NotLowering" EndPoint="r21_2_no"/>
    <arc StartPoint="r21_3" EndPoint="r21_3_yes"/>
    <arc StartPoint="r21_3_yes" EndPoint="r21_4"/>
    <condarc StartPoint="NotS7" EndPoint="r21_3_yes"/>
    <arc StartPoint="r21_3" EndPoint="r21_3_no"/>
    <arc StartPoint="r21_3_no" EndPoint="r21_false"/>
    <condarc StartPoint="S7" EndPoint="r21_3_no"/>
    <arc StartPoint="r21_4" EndPoint="r21_4_yes"/>
    <arc StartPoint="r21_4_yes" EndPoint="r21_5"/>
    <condarc StartPoint="NotB5" EndPoint="r21_4_yes"/>
    <arc StartPoint="r21_4" EndPoint="r21_4_no"/>
    <arc StartPoint="r21_4_no" EndPoint="r21_false"/>
    <condarc StartPoint="B5" EndPoint="r21_4_no"/>
    <arc StartPoint="r21_5" EndPoint="r21_5_yes"/>
    <arc StartPoint="r21_5_yes" EndPoint="r21_6"/>
    <condarc StartPoint="NotM1_CW" EndPoint="r21_5_yes"/>
    <arc StartPoint="r21_5" EndPoint="r21_5_no"/>
    <arc StartPoint="r21_5_no" EndPoint="r21_false"/>
    <condarc StartPoint="M1_CW" EndPoint="r21_5_no"/>
    <arc StartPoint="r21_6" EndPoint="r21_6_yes"/>
    <arc StartPoint="r21_6_yes" EndPoint="r21_true"/>
    <condarc StartPoint="NotM1_CCW" EndPoint="r21_6_yes"/>
    <arc StartPoint="r21_6" EndPoint="r21_6_no"/>
    <arc StartPoint="r21_6_no" EndPoint="r21_false"/>
    <condarc StartPoint="M1_CCW" EndPoint="r21_6_no"/>
    <arc StartPoint="r21_true" EndPoint="r21_set"/>
    <arc StartPoint="r21_set" EndPoint="r22_1"/>
    <evarc StartPoint="r21_set" EndPoint="SetDown"/>
    <arc StartPoint="r21_false" EndPoint="r21_clear"/>
    <arc StartPoint="r21_clear" EndPoint="r22_1"/>
    <evarc StartPoint="r21_clear" EndPoint="ResetDown"/>
    <arc StartPoint="r22_1" EndPoint="r22_1_yes"/>
    <arc StartPoint="r22_1_yes" EndPoint="r22_2"/>
    <condarc StartPoint="Enabled" EndPoint="r22_1_yes"/>
    <arc StartPoint="r22_1" EndPoint="r22_1_no"/>
    <arc StartPoint="r22_1_no" EndPoint="r22_false"/>
    <condarc StartPoint="NotEnabled" EndPoint="r22_1_no"/>
    <arc StartPoint="r22_2" EndPoint="r22_2_yes"/>
    <arc StartPoint="r22_2_yes" EndPoint="r22_3"/>
    <condarc StartPoint="NotB1" EndPoint="r22_2_yes"/>
    <arc StartPoint="r22_2" EndPoint="r22_2_no"/>
    <arc StartPoint="r22_2_no" EndPoint="r22_false"/>
    <condarc StartPoint="B1" EndPoint="r22_2_no"/>
    <arc StartPoint="r22_3" EndPoint="r22_3_yes"/>
    <arc StartPoint="r22_3_yes" EndPoint="r22_true"/>
    <condarc StartPoint="NotLoading" EndPoint="r22_3_yes"/>
    <arc StartPoint="r22_3" EndPoint="r22_3_no"/>
    <arc StartPoint="r22_3_no" EndPoint="r22_false"/>
    <condarc StartPoint="Loading" EndPoint="r22_3_no"/>
    <arc StartPoint="r22_true" EndPoint="r22_set"/>
    <arc StartPoint="r22_set" EndPoint="r23_1"/>
    <evarc StartPoint="r22_set" EndPoint="SetReady"/>
    <arc StartPoint="r22_false" EndPoint="r22_clear"/>
    <arc StartPoint="r22_clear" EndPoint="r23_1"/>
    <evarc StartPoint="r22_clear" EndPoint="ResetReady"/>
    <arc StartPoint="r23_1" EndPoint="r23_1_yes"/>
    <arc StartPoint="r23_1_yes" EndPoint="r23_true"/>
    <condarc StartPoint="Fault" EndPoint="r23_1_yes"/>
    <arc StartPoint="r23_1" EndPoint="r23_1_no"/>
    <arc StartPoint="r23_1_no" EndPoint="r23_false"/>
    <condarc StartPoint="NotFault" EndPoint="r23_1_no"/>
    <arc StartPoint="r23_true" EndPoint="r23_set"/>
    <arc StartPoint="r23_set" EndPoint="r24_1"/>
    <evarc StartPoint="r23_set" EndPoint="SetAlarm"/>
    <arc StartPoint="r23_false" EndPoint="r23_clear"/>
    <arc StartPoint="r23_clear" EndPoint="r24_1"/>
    <evarc StartPoint="r23_clear" EndPoint="ResetAlarm"/>
    <arc StartPoint="r24_1" EndPoint="r24_1_yes"/>
    <arc StartPoint="r24_1_yes" EndPoint="r24_true"/>
    <condarc StartPoint="Running" EndPoint="r24_1_yes"/>
    <arc StartPoint="r24_1" EndPoint="r24_1_no"/>
    <arc StartPoint="r24_1_no" EndPoint="r24_false"/>
    <condarc StartPoint="NotRunning" EndPoint="r24_1_no"/>
    <arc StartPoint="r24_true" EndPoint="r24_set"/>
    <arc StartPoint="r24_set" EndPoint="end"/>
    <evarc StartPoint="r24_set" EndPoint="SetLamp"/>
    <arc StartPoint="r24_false" EndPoint="r24_clear"/>
    <arc StartPoint="r24_clear" EndPoint="end"/>
    <evarc StartPoint="r24_clear" EndPoint="ResetLamp"/>
    <arc StartPoint="end" EndPoint="leave"/>
    <evarc StartPoint="leave" EndPoint="Done"/>
  </SNS>
</FBType>
