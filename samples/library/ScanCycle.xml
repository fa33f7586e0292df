<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="ScanCycle" Comment="Reads the inputs, runs the program and writes the outputs, whenever a scan is due. It outranks the plant, which is far slower.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Done"/>
    </EventInputs>
    <EventOutputs>
      <Event Name="Read"/>
      <Event Name="Run"/>
      <Event Name="Write"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="Due"/>
    </InputVars>
  </InterfaceList>
  <SNS>
    <place Name="asleep" Mark="1"/>
    <place Name="read" Mark="0"/>
    <place Name="running" Mark="0"/>
    <place Name="ran" Mark="0"/>
    <trans Name="read_inputs" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="run" Type="OR" SwitchMode="s" Priority="2"/>
    <trans Name="end" Type="OR" SwitchMode="s"/>
    <trans Name="write_outputs" Type="OR" SwitchMode="s" Priority="2"/>
    <arc StartPoint="asleep" EndPoint="read_inputs"/>
    <arc StartPoint="read_inputs" EndPoint="read"/>
    <condarc StartPoint="Due" EndPoint="read_inputs"/>
    <evarc StartPoint="read_inputs" EndPoint="Read"/>
    <arc StartPoint="read" EndPoint="run"/>
    <arc StartPoint="run" EndPoint="running"/>
    <evarc StartPoint="run" EndPoint="Run"/>
    <arc StartPoint="running" EndPoint="end"/>
    <arc StartPoint="end" EndPoint="ran"/>
    <evarc StartPoint="Done" EndPoint="end"/>
    <arc StartPoint="ran" EndPoint="write_outputs"/>
    <arc StartPoint="write_outputs" EndPoint="asleep"/>
    <evarc StartPoint="write_outputs" EndPoint="Write"/>
  </SNS>
</FBType>
