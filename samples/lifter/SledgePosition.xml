<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="SledgePosition" Comment="Where the pallet is on the sledge, which it enters and leaves on the same side.">
  <InterfaceList>
    <EventInputs>
      <Event Name="Enter"/>
    </EventInputs>
    <EventOutputs>
      <Event Name="Leave"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="Inwards"/>
      <VarDeclaration Name="Outwards"/>
      <VarDeclaration Name="NextTakes"/>
      <VarDeclaration Name="NextIsThere"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Inside"/>
      <VarDeclaration Name="NotInside"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="empty" Mark="1"/>
    <place Name="entering" Mark="0"/>
    <place Name="halfway" Mark="0"/>
    <place Name="inside" Mark="0"/>
    <place Name="leaving" Mark="0"/>
    <place Name="not_inside" Mark="1"/>
    <trans Name="enter" Type="OR" SwitchMode="s"/>
    <trans Name="advance" Type="OR" SwitchMode="s"/>
    <trans Name="arrive" Type="OR" SwitchMode="s"/>
    <trans Name="set_off" Type="OR" SwitchMode="s"/>
    <trans Name="leave" Type="OR" SwitchMode="s"/>
    <arc StartPoint="empty" EndPoint="enter"/>
    <arc StartPoint="enter" EndPoint="entering"/>
    <evarc StartPoint="Enter" EndPoint="enter"/>
    <arc StartPoint="entering" EndPoint="advance" TimeValue="2;-2"/>
    <arc StartPoint="advance" EndPoint="halfway"/>
    <condarc StartPoint="Inwards" EndPoint="advance"/>
    <arc StartPoint="halfway" EndPoint="arrive" TimeValue="2;-2"/>
    <arc StartPoint="not_inside" EndPoint="arrive"/>
    <arc StartPoint="arrive" EndPoint="inside"/>
    <condarc StartPoint="Inwards" EndPoint="arrive"/>
    <arc StartPoint="inside" EndPoint="set_off" TimeValue="2;-2"/>
    <arc StartPoint="set_off" EndPoint="leaving"/>
    <arc StartPoint="set_off" EndPoint="not_inside"/>
    <condarc StartPoint="Outwards" EndPoint="set_off"/>
    <arc StartPoint="leaving" EndPoint="leave" TimeValue="2;-2"/>
    <arc StartPoint="leave" EndPoint="empty"/>
    <condarc StartPoint="Outwards" EndPoint="leave"/>
    <condarc StartPoint="NextTakes" EndPoint="leave"/>
    <condarc StartPoint="NextIsThere" EndPoint="leave"/>
    <evarc StartPoint="leave" EndPoint="Leave"/>
    <condarc StartPoint="inside" EndPoint="Inside"/>
    <condarc StartPoint="not_inside" EndPoint="NotInside"/>
  </SNS>
</FBType>
