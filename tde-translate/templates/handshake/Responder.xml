<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Responder" Comment="Answers a request by four phases.">
  <InterfaceList>
    <EventOutputs>
      <Event Name="Work"/>
    </EventOutputs>
    <InputVars>
      <VarDeclaration Name="Req"/>
      <VarDeclaration Name="not Req"/>
    </InputVars>
    <OutputVars>
      <VarDeclaration Name="Ack"/>
    </OutputVars>
  </InterfaceList>
  <SNS>
    <place Name="idle" Mark="1"/>
    <place Name="busy" Mark="0"/>
    <place Name="acknowledged" Mark="0"/>
    <trans Name="accept" Type="OR" SwitchMode="s"/>
    <trans Name="finish" Type="OR" SwitchMode="s"/>
    <trans Name="release" Type="OR" SwitchMode="s"/>
    <arc StartPoint="idle" EndPoint="accept"/>
    <arc StartPoint="accept" EndPoint="busy"/>
    <condarc StartPoint="Req" EndPoint="accept"/>
    <arc StartPoint="busy" EndPoint="finish" TimeValue="3;-2"/>
    <arc StartPoint="finish" EndPoint="acknowledged"/>
    <evarc StartPoint="finish" EndPoint="Work"/>
    <arc StartPoint="acknowledged" EndPoint="release"/>
    <arc StartPoint="release" EndPoint="idle"/>
    <condarc StartPoint="not Req" EndPoint="release"/>
    <condarc StartPoint="acknowledged" EndPoint="Ack"/>
  </SNS>
</FBType>
