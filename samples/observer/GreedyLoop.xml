<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="GreedyLoop" Comment="Untimed: a greedy tick keeps the observer as fast as the plant.">
  <InterfaceList/>
  <SNS>
    <ModuleInstance Name="Plant" Type="FlipFlop"/>
    <ModuleInstance Name="Clock" Type="Ticker"/>
    <ModuleInstance Name="Observer" Type="TickedObserver"/>
    <condarc StartPoint="Plant.On" EndPoint="Observer.Detect"/>
    <condarc StartPoint="Plant.Off" EndPoint="Observer.Release"/>
    <evarc StartPoint="Clock.Tick" EndPoint="Observer.Tick"/>
  </SNS>
</FBType>
