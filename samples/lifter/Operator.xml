<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Operator" Comment="Starts the lifter, may stop it for a while when a pallet is out, and resets an alarm.">
  <InterfaceList>
    <EventInputs>
      <Event Name="PalletOut"/>
    </EventInputs>
    <InputVars>
      <VarDeclaration Name="Alarm"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Start"/>
      <VarDeclaration Name="NotStart"/>
      <VarDeclaration Name="Stop"/>
      <VarDeclaration Name="NotStop"/>
      <VarDeclaration Name="Ack"/>
      <VarDeclaration Name="NotAck"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="start_up" Mark="1"/>
    <place Name="start_down" Mark="0"/>
    <place Name="stop_up" Mark="1"/>
    <place Name="stop_down" Mark="0"/>
    <place Name="ack_up" Mark="1"/>
    <place Name="ack_down" Mark="0"/>
    <place Name="away" Mark="1"/>
    <place Name="watching" Mark="0"/>
    <place Name="deciding" Mark="0"/>
    <place Name="calm" Mark="1"/>
    <place Name="hurrying" Mark="0"/>
    <trans Name="press_start" Type="OR" SwitchMode="s"/>
    <trans Name="release_start" Type="OR" SwitchMode="s"/>
    <trans Name="notice" Type="OR" SwitchMode="s"/>
    <trans Name="carry_on" Type="OR" SwitchMode="s"/>
    <trans Name="press_stop" Type="OR" SwitchMode="s"/>
    <trans Name="release_stop" Type="OR" SwitchMode="s"/>
    <trans Name="see_alarm" Type="OR" SwitchMode="s"/>
    <trans Name="press_ack" Type="OR" SwitchMode="s"/>
    <trans Name="release_ack" Type="OR" SwitchMode="s"/>
    <arc StartPoint="away" EndPoint="press_start" TimeValue="3;-2"/>
    <arc StartPoint="start_up" EndPoint="press_start"/>
    <arc StartPoint="press_start" EndPoint="start_down"/>
    <arc StartPoint="press_start" EndPoint="watching"/>
    <arc StartPoint="start_down" EndPoint="release_start" TimeValue="1;-2"/>
    <arc StartPoint="release_start" EndPoint="start_up"/>
    <arc StartPoint="watching" EndPoint="notice"/>
    <arc StartPoint="notice" EndPoint="deciding"/>
    <evarc StartPoint="PalletOut" EndPoint="notice"/>
    <arc StartPoint="deciding" EndPoint="carry_on" TimeValue="1;-2"/>
    <arc StartPoint="carry_on" EndPoint="watching"/>
    <arc StartPoint="deciding" EndPoint="press_stop" TimeValue="1;-2"/>
    <arc StartPoint="stop_up" EndPoint="press_stop"/>
    <arc StartPoint="press_stop" EndPoint="stop_down"/>
    <arc StartPoint="press_stop" EndPoint="away"/>
    <arc StartPoint="stop_down" EndPoint="release_stop" TimeValue="1;-2"/>
    <arc StartPoint="release_stop" EndPoint="stop_up"/>
    <arc StartPoint="calm" EndPoint="see_alarm"/>
    <arc StartPoint="see_alarm" EndPoint="hurrying"/>
    <condarc StartPoint="Alarm" EndPoint="see_alarm"/>
    <condarc StartPoint="ack_up" EndPoint="see_alarm"/>
    <arc StartPoint="hurrying" EndPoint="press_ack" TimeValue="10;-2"/>
    <arc StartPoint="ack_up" EndPoint="press_ack"/>
    <arc StartPoint="press_ack" EndPoint="ack_down"/>
    <arc StartPoint="press_ack" EndPoint="calm"/>
    <arc StartPoint="ack_down" EndPoint="release_ack" TimeValue="1;-2"/>
    <arc StartPoint="release_ack" EndPoint="ack_up"/>
    <condarc StartPoint="start_down" EndPoint="Start"/>
    <condarc StartPoint="start_up" EndPoint="NotStart"/>
    <condarc StartPoint="stop_down" EndPoint="Stop"/>
    <condarc StartPoint="stop_up" EndPoint="NotStop"/>
    <condarc StartPoint="ack_down" EndPoint="Ack"/>
    <condarc StartPoint="ack_up" EndPoint="NotAck"/>
  </SNS>
</FBType>
