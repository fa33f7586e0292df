<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="SequenceNoBack" Comment="Faulty: it waits for START without giving BACK.">
  <InterfaceList>
    <EventOutputs>
      <Event Name="INIT"/>
      <Event Name="SetFwd"/>
      <Event Name="ResetFwd"/>
      <Event Name="SetBack"/>
      <Event Name="ResetBack"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="START"/>
      <VarDeclaration Name="END"/>
    </InputVars>
  </InterfaceList>
  <SNS>
    <place Name="boot" Mark="1"/>
    <place Name="move_left" Mark="0"/>
    <place Name="left" Mark="0"/>
    <place Name="move_right" Mark="0"/>
    <place Name="right" Mark="0"/>
    <trans Name="begin" Type="OR" SwitchMode="s"/>
    <trans Name="arrive_left" Type="OR" SwitchMode="s"/>
    <trans Name="go_right" Type="OR" SwitchMode="s"/>
    <trans Name="arrive_right" Type="OR" SwitchMode="s"/>
    <trans Name="go_left" Type="OR" SwitchMode="s"/>
    <arc StartPoint="boot" EndPoint="begin"/>
    <arc StartPoint="begin" EndPoint="move_left"/>
    <evarc StartPoint="begin" EndPoint="SetBack"/>
    <evarc StartPoint="begin" EndPoint="INIT"/>
    <arc StartPoint="move_left" EndPoint="arrive_left"/>
    <arc StartPoint="arrive_left" EndPoint="left"/>
    <condarc StartPoint="START" EndPoint="arrive_left"/>
    <evarc StartPoint="arrive_left" EndPoint="ResetBack"/>
    <arc StartPoint="left" EndPoint="go_right"/>
    <arc StartPoint="go_right" EndPoint="move_right"/>
    <evarc StartPoint="go_right" EndPoint="SetFwd"/>
    <arc StartPoint="move_right" EndPoint="arrive_right"/>
    <arc StartPoint="arrive_right" EndPoint="right"/>
    <condarc StartPoint="END" EndPoint="arrive_right"/>
    <evarc StartPoint="arrive_right" EndPoint="ResetFwd"/>
    <arc StartPoint="right" EndPoint="go_left"/>
    <arc StartPoint="go_left" EndPoint="move_left"/>
  </SNS>
</FBType>
