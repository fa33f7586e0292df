<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="TwoDevices" Comment="Timed: each observer has a sync set of its own, so they need not act together.">
  <InterfaceList/>
  <SNS>
    <ModuleInstance Name="Plant" Type="TimedFlipFlop"/>
    <ModuleInstance Name="First" Type="ObserverA"/>
    <ModuleInstance Name="Second" Type="ObserverB"/>
    <condarc StartPoint="Plant.On" EndPoint="First.Detect"/>
    <condarc StartPoint="Plant.On" EndPoint="Second.Detect"/>
    <condarc StartPoint="Plant.Off" EndPoint="First.Release"/>
    <condarc StartPoint="Plant.Off" EndPoint="Second.Release"/>
  </SNS>
</FBType>
