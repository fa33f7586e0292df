<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="MovingStatus2D" Comment="A drive that runs either way.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="FWD"/>
      <VarDeclaration Name="NotFWD"/>
      <VarDeclaration Name="BACK"/>
      <VarDeclaration Name="NotBACK"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Forward"/>
      <VarDeclaration Name="Backward"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="still" Mark="1"/>
    <place Name="forward" Mark="0"/>
    <place Name="backward" Mark="0"/>
    <trans Name="go" Type="OR" SwitchMode="s" Priority="1"/>
    <trans Name="stop" Type="OR" SwitchMode="s" Conditions="OR" Priority="1"/>
    <trans Name="go_back" Type="OR" SwitchMode="s" Priority="1"/>
    <trans Name="stop_back" Type="OR" SwitchMode="s" Conditions="OR" Priority="1"/>
    <arc StartPoint="still" EndPoint="go"/>
    <arc StartPoint="go" EndPoint="forward"/>
    <condarc StartPoint="FWD" EndPoint="go"/>
    <condarc StartPoint="NotBACK" EndPoint="go"/>
    <arc StartPoint="forward" EndPoint="stop"/>
    <arc StartPoint="stop" EndPoint="still"/>
    <condarc StartPoint="NotFWD" EndPoint="stop"/>
    <condarc StartPoint="BACK" EndPoint="stop"/>
    <arc StartPoint="still" EndPoint="go_back"/>
    <arc StartPoint="go_back" EndPoint="backward"/>
    <condarc StartPoint="BACK" EndPoint="go_back"/>
    <condarc StartPoint="NotFWD" EndPoint="go_back"/>
    <arc StartPoint="backward" EndPoint="stop_back"/>
    <arc StartPoint="stop_back" EndPoint="still"/>
    <condarc StartPoint="NotBACK" EndPoint="stop_back"/>
    <condarc StartPoint="FWD" EndPoint="stop_back"/>
    <condarc StartPoint="forward" EndPoint="Forward"/>
    <condarc StartPoint="backward" EndPoint="Backward"/>
  </SNS>
</FBType>
