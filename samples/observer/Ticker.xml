<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Ticker" Comment="A greedy transition: it is in every step.">
  <InterfaceList>
    <EventOutputs>
      <Event Name="Tick"/>
    </EventOutputs>
  </InterfaceList>
  <SNS>
    <trans Name="tick" Type="OR" SwitchMode="g"/>
    <evarc StartPoint="tick" EndPoint="Tick"/>
  </SNS>
</FBType>
