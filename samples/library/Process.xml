<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Process" Comment="Takes 5 time units, unless an exception ends it first.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Start"/>
      <Event Name="Exception"/>
      <Event Name="Reset"/>
    </EventInputs>
    <EventOutputs>
      <Event Name="Done"/>
    </EventOutputs>
    <OutputVars>
      <VarDeclaration Name="Busy"/>
      <VarDeclaration Name="Failed"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="idle" Mark="1"/>
    <place Name="busy" Mark="0"/>
    <place Name="failed" Mark="0"/>
    <trans Name="begin" Type="OR" SwitchMode="s"/>
    <trans Name="end" Type="OR" SwitchMode="s"/>
    <trans Name="fail" Type="OR" SwitchMode="s"/>
    <trans Name="reset" Type="OR" SwitchMode="s"/>
    <arc StartPoint="idle" EndPoint="begin"/>
    <arc StartPoint="begin" EndPoint="busy"/>
    <evarc StartPoint="Start" EndPoint="begin"/>
    <arc StartPoint="busy" EndPoint="end" TimeValue="5;5"/>
    <arc StartPoint="end" EndPoint="idle"/>
    <evarc StartPoint="end" EndPoint="Done"/>
    <arc StartPoint="busy" EndPoint="fail"/>
    <arc StartPoint="fail" EndPoint="failed"/>
    <evarc StartPoint="Exception" EndPoint="fail"/>
    <arc StartPoint="failed" EndPoint="reset"/>
    <arc StartPoint="reset" EndPoint="idle"/>
    <evarc StartPoint="Reset" EndPoint="reset"/>
    <condarc StartPoint="busy" EndPoint="Busy"/>
    <condarc StartPoint="failed" EndPoint="Failed"/>
  </SNS>
</FBType>
