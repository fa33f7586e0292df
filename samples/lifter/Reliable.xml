<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Reliable" Comment="Never fails.">
  <InterfaceList>
    <EventOutputs>
      <Event Name="FAILURE"/>
      <Event Name="RESUME"/>
    </EventOutputs>
  </InterfaceList>
  <SNS>
    <place Name="never" Mark="0"/>
    <trans Name="fail" Type="OR" SwitchMode="s"/>
    <arc StartPoint="never" EndPoint="fail"/>
    <evarc StartPoint="fail" EndPoint="FAILURE"/>
    <evarc StartPoint="fail" EndPoint="RESUME"/>
  </SNS>
</FBType>
