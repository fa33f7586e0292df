<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Latch" Comment="A Boolean that events set and reset: a sensor, or an output of the controller.">
  <InterfaceList>
    <EventInputs>
      <Event Name="SET"/>
      <Event Name="RESET"/>
    </EventInputs>
    <OutputVars>
      <VarDeclaration Name="Q"/>
      <VarDeclaration Name="not Q"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="zero" Mark="1"/>
    <place Name="one" Mark="0"/>
    <trans Name="rise" Type="OR" SwitchMode="s"/>
    <trans Name="fall" Type="OR" SwitchMode="s"/>
    <arc StartPoint="zero" EndPoint="rise"/>
    <arc StartPoint="rise" EndPoint="one"/>
    <evarc StartPoint="SET" EndPoint="rise"/>
    <arc StartPoint="one" EndPoint="fall"/>
    <arc StartPoint="fall" EndPoint="zero"/>
    <evarc StartPoint="RESET" EndPoint="fall"/>
    <condarc StartPoint="one" EndPoint="Q"/>
    <condarc StartPoint="zero" EndPoint="not Q"/>
  </SNS>
</FBType>
