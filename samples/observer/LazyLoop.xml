<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="LazyLoop" Comment="Faulty: the observer can miss the plant.">
  <InterfaceList/>
  <SNS>
    <ModuleInstance Name="Plant" Type="FlipFlop"/>
    <ModuleInstance Name="Clock" Type="LazyTicker"/>
    <ModuleInstance Name="Observer" Type="TickedObserver"/>
    <condarc StartPoint="Plant.On" EndPoint="Observer.Detect"/>
    <condarc StartPoint="Plant.Off" EndPoint="Observer.Release"/>
    <evarc StartPoint="Clock.Tick" EndPoint="Observer.Tick"/>
  </SNS>
</FBType>
