<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Piston" Comment="Where the piston is. A stroke takes 75 ms. INIT makes it report its position.">
  <InterfaceList>
    <EventInputs>
      <Event Name="INIT"/>
    </EventInputs>
    <EventOutputs>
      <Event Name="ReachedStart"/>
      <Event Name="LeftStart"/>
      <Event Name="ReachedEnd"/>
      <Event Name="LeftEnd"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="Forward"/>
      <VarDeclaration Name="Backward"/>
    </InputVars>
  </InterfaceList>
  <SNS>
    <place Name="at_start" Mark="1"/>
    <place Name="extending" Mark="0"/>
    <place Name="at_end" Mark="0"/>
    <place Name="retracting" Mark="0"/>
    <trans Name="leave_start" Type="OR" SwitchMode="s"/>
    <trans Name="reach_end" Type="OR" SwitchMode="s"/>
    <trans Name="leave_end" Type="OR" SwitchMode="s"/>
    <trans Name="reach_start" Type="OR" SwitchMode="s"/>
    <trans Name="report" Type="OR" SwitchMode="s"/>
    <arc StartPoint="at_start" EndPoint="leave_start"/>
    <arc StartPoint="leave_start" EndPoint="extending"/>
    <condarc StartPoint="Forward" EndPoint="leave_start"/>
    <evarc StartPoint="leave_start" EndPoint="LeftStart"/>
    <arc StartPoint="extending" EndPoint="reach_end" TimeValue="75;-2"/>
    <arc StartPoint="reach_end" EndPoint="at_end"/>
    <condarc StartPoint="Forward" EndPoint="reach_end"/>
    <evarc StartPoint="reach_end" EndPoint="ReachedEnd"/>
    <arc StartPoint="at_end" EndPoint="leave_end"/>
    <arc StartPoint="leave_end" EndPoint="retracting"/>
    <condarc StartPoint="Backward" EndPoint="leave_end"/>
    <evarc StartPoint="leave_end" EndPoint="LeftEnd"/>
    <arc StartPoint="retracting" EndPoint="reach_start" TimeValue="75;-2"/>
    <arc StartPoint="reach_start" EndPoint="at_start"/>
    <condarc StartPoint="Backward" EndPoint="reach_start"/>
    <evarc StartPoint="reach_start" EndPoint="ReachedStart"/>
    <evarc StartPoint="INIT" EndPoint="report"/>
    <condarc StartPoint="at_start" EndPoint="report"/>
    <evarc StartPoint="report" EndPoint="ReachedStart"/>
  </SNS>
</FBType>
