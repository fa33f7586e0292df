<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Tank" Comment="A tank in closed loop with its PLC.">
  <InterfaceList/>
  <SNS>
    <ModuleInstance Name="Plant" Type="TankPlant"/>
    <ModuleInstance Name="Controller" Type="TankPlc"/>
    <condarc StartPoint="Plant.Full" EndPoint="Controller.Full_in"/>
    <condarc StartPoint="Plant.NotFull" EndPoint="Controller.NotFull_in"/>
    <condarc StartPoint="Controller.Valve_out" EndPoint="Plant.Valve"/>
    <condarc StartPoint="Controller.NotValve_out" EndPoint="Plant.NotValve"/>
  </SNS>
</FBType>
