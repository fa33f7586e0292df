<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="LiftPosition" Comment="The height of the sledge. The middle has three sections.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="Up"/>
      <VarDeclaration Name="Down"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Low"/>
      <VarDeclaration Name="NotLow"/>
      <VarDeclaration Name="High"/>
      <VarDeclaration Name="NotHigh"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="low" Mark="1"/>
    <place Name="not_high" Mark="1"/>
    <place Name="middle" Mark="0"/>
    <place Name="m1" Mark="0"/>
    <place Name="m2" Mark="0"/>
    <place Name="m3" Mark="0"/>
    <place Name="high" Mark="0"/>
    <place Name="not_low" Mark="0"/>
    <trans Name="leave_low" Type="OR" SwitchMode="s"/>
    <trans Name="up_1" Type="OR" SwitchMode="s"/>
    <trans Name="up_2" Type="OR" SwitchMode="s"/>
    <trans Name="reach_high" Type="OR" SwitchMode="s"/>
    <trans Name="leave_high" Type="OR" SwitchMode="s"/>
    <trans Name="down_2" Type="OR" SwitchMode="s"/>
    <trans Name="down_1" Type="OR" SwitchMode="s"/>
    <trans Name="reach_low" Type="OR" SwitchMode="s"/>
    <arc StartPoint="low" EndPoint="leave_low" TimeValue="1;-2"/>
    <arc StartPoint="leave_low" EndPoint="middle"/>
    <arc StartPoint="leave_low" EndPoint="m1"/>
    <arc StartPoint="leave_low" EndPoint="not_low"/>
    <condarc StartPoint="Up" EndPoint="leave_low"/>
    <arc StartPoint="m1" EndPoint="up_1" TimeValue="2;-2"/>
    <arc StartPoint="up_1" EndPoint="m2"/>
    <condarc StartPoint="Up" EndPoint="up_1"/>
    <arc StartPoint="m2" EndPoint="up_2" TimeValue="2;-2"/>
    <arc StartPoint="up_2" EndPoint="m3"/>
    <condarc StartPoint="Up" EndPoint="up_2"/>
    <arc StartPoint="m3" EndPoint="reach_high" TimeValue="2;-2"/>
    <arc StartPoint="middle" EndPoint="reach_high"/>
    <arc StartPoint="not_high" EndPoint="reach_high"/>
    <arc StartPoint="reach_high" EndPoint="high"/>
    <condarc StartPoint="Up" EndPoint="reach_high"/>
    <arc StartPoint="high" EndPoint="leave_high" TimeValue="1;-2"/>
    <arc StartPoint="leave_high" EndPoint="middle"/>
    <arc StartPoint="leave_high" EndPoint="m3"/>
    <arc StartPoint="leave_high" EndPoint="not_high"/>
    <condarc StartPoint="Down" EndPoint="leave_high"/>
    <arc StartPoint="m3" EndPoint="down_2" TimeValue="2;-2"/>
    <arc StartPoint="down_2" EndPoint="m2"/>
    <condarc StartPoint="Down" EndPoint="down_2"/>
    <arc StartPoint="m2" EndPoint="down_1" TimeValue="2;-2"/>
    <arc StartPoint="down_1" EndPoint="m1"/>
    <condarc StartPoint="Down" EndPoint="down_1"/>
    <arc StartPoint="m1" EndPoint="reach_low" TimeValue="2;-2"/>
    <arc StartPoint="middle" EndPoint="reach_low"/>
    <arc StartPoint="not_low" EndPoint="reach_low"/>
    <arc StartPoint="reach_low" EndPoint="low"/>
    <condarc StartPoint="Down" EndPoint="reach_low"/>
    <condarc StartPoint="low" EndPoint="Low"/>
    <condarc StartPoint="not_low" EndPoint="NotLow"/>
    <condarc StartPoint="high" EndPoint="High"/>
    <condarc StartPoint="not_high" EndPoint="NotHigh"/>
  </SNS>
</FBType>
