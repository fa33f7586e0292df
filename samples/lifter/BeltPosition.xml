<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="BeltPosition" Comment="Where the pallet is on a belt of three sections. The sensor is at the last.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Enter"/>
    </EventInputs>
    <EventOutputs>
      <Event Name="Leave"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="Moving"/>
      <VarDeclaration Name="NextTakes"/>
      <VarDeclaration Name="NextIsThere"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Empty"/>
      <VarDeclaration Name="AtEnd"/>
      <VarDeclaration Name="NotAtEnd"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="empty" Mark="1"/>
    <place Name="first" Mark="0"/>
    <place Name="second" Mark="0"/>
    <place Name="at_end" Mark="0"/>
    <place Name="short_of_end" Mark="1"/>
    <trans Name="enter" Type="OR" SwitchMode="s"/>
    <trans Name="advance" Type="OR" SwitchMode="s"/>
    <trans Name="arrive" Type="OR" SwitchMode="s"/>
    <trans Name="leave" Type="OR" SwitchMode="s"/>
    <arc StartPoint="empty" EndPoint="enter"/>
    <arc StartPoint="enter" EndPoint="first"/>
    <evarc StartPoint="Enter" EndPoint="enter"/>
    <arc StartPoint="first" EndPoint="advance" TimeValue="2;-2"/>
    <arc StartPoint="advance" EndPoint="second"/>
    <condarc StartPoint="Moving" EndPoint="advance"/>
    <arc StartPoint="second" EndPoint="arrive" TimeValue="2;-2"/>
    <arc StartPoint="short_of_end" EndPoint="arrive"/>
    <arc StartPoint="arrive" EndPoint="at_end"/>
    <condarc StartPoint="Moving" EndPoint="arrive"/>
    <arc StartPoint="at_end" EndPoint="leave" TimeValue="3;-2"/>
    <arc StartPoint="leave" EndPoint="empty"/>
    <arc StartPoint="leave" EndPoint="short_of_end"/>
    <condarc StartPoint="Moving" EndPoint="leave"/>
    <condarc StartPoint="NextTakes" EndPoint="leave"/>
    <condarc StartPoint="NextIsThere" EndPoint="leave"/>
    <evarc StartPoint="leave" EndPoint="Leave"/>
    <condarc StartPoint="empty" EndPoint="Empty"/>
    <condarc StartPoint="at_end" EndPoint="AtEnd"/>
    <condarc StartPoint="short_of_end" EndPoint="NotAtEnd"/>
  </SNS>
</FBType>
