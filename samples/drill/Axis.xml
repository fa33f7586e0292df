<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Axis" Comment="Moves between two ends, in 3 time units.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="Out"/>
      <VarDeclaration Name="Back"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="AtStart"/>
      <VarDeclaration Name="NotAtStart"/>
      <VarDeclaration Name="AtEnd"/>
      <VarDeclaration Name="NotAtEnd"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="at_start" Mark="1"/>
    <place Name="off_end" Mark="1"/>
    <place Name="between" Mark="0"/>
    <place Name="at_end" Mark="0"/>
    <place Name="off_start" Mark="0"/>
    <trans Name="leave_start" Type="OR" SwitchMode="s"/>
    <trans Name="reach_end" Type="OR" SwitchMode="s"/>
    <trans Name="leave_end" Type="OR" SwitchMode="s"/>
    <trans Name="reach_start" Type="OR" SwitchMode="s"/>
    <arc StartPoint="at_start" EndPoint="leave_start" TimeValue="1;-2"/>
    <arc StartPoint="leave_start" EndPoint="between"/>
    <arc StartPoint="leave_start" EndPoint="off_start"/>
    <condarc StartPoint="Out" EndPoint="leave_start"/>
    <arc StartPoint="between" EndPoint="reach_end" TimeValue="3;-2"/>
    <arc StartPoint="off_end" EndPoint="reach_end"/>
    <arc StartPoint="reach_end" EndPoint="at_end"/>
    <condarc StartPoint="Out" EndPoint="reach_end"/>
    <arc StartPoint="at_end" EndPoint="leave_end" TimeValue="1;-2"/>
    <arc StartPoint="leave_end" EndPoint="between"/>
    <arc StartPoint="leave_end" EndPoint="off_end"/>
    <condarc StartPoint="Back" EndPoint="leave_end"/>
    <arc StartPoint="between" EndPoint="reach_start" TimeValue="3;-2"/>
    <arc StartPoint="off_start" EndPoint="reach_start"/>
    <arc StartPoint="reach_start" EndPoint="at_start"/>
    <condarc StartPoint="Back" EndPoint="reach_start"/>
    <condarc StartPoint="at_start" EndPoint="AtStart"/>
    <condarc StartPoint="off_start" EndPoint="NotAtStart"/>
    <condarc StartPoint="at_end" EndPoint="AtEnd"/>
    <condarc StartPoint="off_end" EndPoint="NotAtEnd"/>
  </SNS>
</FBType>
