<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Drive" Comment="Which way the piston is pushed.">
  <InterfaceList>
    <InputVars>
      <VarDeclaration Name="FWD"/>
      <VarDeclaration Name="not FWD"/>
      <VarDeclaration Name="BACK"/>
      <VarDeclaration Name="not BACK"/>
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
    <trans Name="push" Type="OR" SwitchMode="s"/>
    <trans Name="stop_pushing" Type="OR" SwitchMode="s"/>
    <trans Name="pull" Type="OR" SwitchMode="s"/>
    <trans Name="stop_pulling" Type="OR" SwitchMode="s"/>
    <arc StartPoint="still" EndPoint="push"/>
    <arc StartPoint="push" EndPoint="forward"/>
    <condarc StartPoint="FWD" EndPoint="push"/>
    <condarc StartPoint="not BACK" EndPoint="push"/>
    <arc StartPoint="forward" EndPoint="stop_pushing"/>
    <arc StartPoint="stop_pushing" EndPoint="still"/>
    <condarc StartPoint="not FWD" EndPoint="stop_pushing"/>
    <arc StartPoint="still" EndPoint="pull"/>
    <arc StartPoint="pull" EndPoint="backward"/>
    <condarc StartPoint="BACK" EndPoint="pull"/>
    <condarc StartPoint="not FWD" EndPoint="pull"/>
    <arc StartPoint="backward" EndPoint="stop_pulling"/>
    <arc StartPoint="stop_pulling" EndPoint="still"/>
    <condarc StartPoint="not BACK" EndPoint="stop_pulling"/>
    <condarc StartPoint="forward" EndPoint="Forward"/>
    <condarc StartPoint="backward" EndPoint="Backward"/>
  </SNS>
</FBType>
