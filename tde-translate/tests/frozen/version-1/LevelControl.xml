<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="LevelControl" Comment="Shuts the valve when the tank is full, and reopens it when it is not.">
  <InterfaceList>
    <EventOutputs>
      <Event Name="Shut"/>
      <Event Name="Reopen"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="Full"/>
      <VarDeclaration Name="NotFull"/>
    </InputVars>
  </InterfaceList>
  <SNS>
    <place Name="filling" Mark="1"/>
    <place Name="waiting" Mark="0"/>
    <trans Name="shut" Type="OR" SwitchMode="s"/>
    <trans Name="reopen" Type="OR" SwitchMode="s"/>
    <arc StartPoint="filling" EndPoint="shut"/>
    <arc StartPoint="shut" EndPoint="waiting"/>
    <condarc StartPoint="Full" EndPoint="shut"/>
    <evarc StartPoint="shut" EndPoint="Shut"/>
    <arc StartPoint="waiting" EndPoint="reopen"/>
    <arc StartPoint="reopen" EndPoint="filling"/>
    <condarc StartPoint="NotFull" EndPoint="reopen"/>
    <evarc StartPoint="reopen" EndPoint="Reopen"/>
  </SNS>
</FBType>
