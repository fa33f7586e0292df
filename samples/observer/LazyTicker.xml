<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="LazyTicker" Comment="Faulty: an ordinary transition, which the plant can outrun.">
  <InterfaceList>
    <EventOutputs>
      <Event Name="Tick"/>
    </EventOutputs>
  </InterfaceList>
  <SNS>
    <trans Name="tick" Type="OR" SwitchMode="s"/>
    <evarc StartPoint="tick" EndPoint="Tick"/>
  </SNS>
</FBType>
