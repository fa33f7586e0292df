<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="OneDevice" Comment="Timed: both observers are in one sync set, and act together.">
  <InterfaceList/>
  <SNS>
    <ModuleInstance Name="Plant" Type="TimedFlipFlop"/>
    <ModuleInstance Name="First" Type="ObserverA"/>
    <ModuleInstance Name="Second" Type="ObserverA"/>
    <condarc StartPoint="Plant.On" EndPoint="First.Detect"/>
    <condarc StartPoint="Plant.On" EndPoint="Second.Detect"/>
    <condarc StartPoint="Plant.Off" EndPoint="First.Release"/>
    <condarc StartPoint="Plant.Off" EndPoint="Second.Release"/>
  </SNS>
</FBType>
