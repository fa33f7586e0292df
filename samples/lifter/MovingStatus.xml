<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="MovingStatus" Comment="A belt that stands, moves or has failed. It fails only while it moves.">
  <InterfaceList>
    <EventInputs>
      <Event Name="FAILURE"/>
      <Event Name="RESUME"/>
    </EventInputs>
    <InputVars>
      <VarDeclaration Name="FWD"/>
      <VarDeclaration Name="NotFWD"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Moving"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="still" Mark="1"/>
    <place Name="moving" Mark="0"/>
    <place Name="failed" Mark="0"/>
    <trans Name="start" Type="OR" SwitchMode="s" Priority="1"/>
    <trans Name="stop" Type="OR" SwitchMode="s" Priority="1"/>
    <trans Name="fail" Type="OR" SwitchMode="s"/>
    <trans Name="resume" Type="OR" SwitchMode="s"/>
    <arc StartPoint="still" EndPoint="start"/>
    <arc StartPoint="start" EndPoint="moving"/>
    <condarc StartPoint="FWD" EndPoint="start"/>
    <arc StartPoint="moving" EndPoint="stop"/>
    <arc StartPoint="stop" EndPoint="still"/>
    <condarc StartPoint="NotFWD" EndPoint="stop"/>
    <arc StartPoint="moving" EndPoint="fail"/>
    <arc StartPoint="fail" EndPoint="failed"/>
    <evarc StartPoint="FAILURE" EndPoint="fail"/>
    <arc StartPoint="failed" EndPoint="resume"/>
    <arc StartPoint="resume" EndPoint="still"/>
    <evarc StartPoint="RESUME" EndPoint="resume"/>
    <condarc StartPoint="moving" EndPoint="Moving"/>
  </SNS>
</FBType>
