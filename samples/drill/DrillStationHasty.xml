<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="DrillStationHasty" Comment="A drilling station in closed loop. Faulty: the carriage leaves as soon as the drill is off the bottom.">
  <InterfaceList/>
  <SNS>
    <ModuleInstance Name="Plant" Type="DrillPlant"/>
    <ModuleInstance Name="Controller" Type="DrillPlcHasty"/>
    <condarc StartPoint="Plant.Load" EndPoint="Controller.Load_in"/>
    <condarc StartPoint="Plant.NotLoad" EndPoint="Controller.NotLoad_in"/>
    <condarc StartPoint="Plant.Home" EndPoint="Controller.Home_in"/>
    <condarc StartPoint="Plant.NotHome" EndPoint="Controller.NotHome_in"/>
    <condarc StartPoint="Plant.Up" EndPoint="Controller.Up_in"/>
    <condarc StartPoint="Plant.NotUp" EndPoint="Controller.NotUp_in"/>
    <condarc StartPoint="Plant.Down" EndPoint="Controller.Down_in"/>
    <condarc StartPoint="Plant.NotDown" EndPoint="Controller.NotDown_in"/>
    <condarc StartPoint="Plant.Loaded" EndPoint="Controller.Loaded_in"/>
    <condarc StartPoint="Plant.NotLoaded" EndPoint="Controller.NotLoaded_in"/>
    <condarc StartPoint="Controller.ToDrill_out" EndPoint="Plant.ToDrill"/>
    <condarc StartPoint="Controller.NotToDrill_out" EndPoint="Plant.NotToDrill"/>
    <condarc StartPoint="Controller.ToLoader_out" EndPoint="Plant.ToLoader"/>
    <condarc StartPoint="Controller.NotToLoader_out" EndPoint="Plant.NotToLoader"/>
    <condarc StartPoint="Controller.Sink_out" EndPoint="Plant.Sink"/>
    <condarc StartPoint="Controller.NotSink_out" EndPoint="Plant.NotSink"/>
    <condarc StartPoint="Controller.Lift_out" EndPoint="Plant.Lift"/>
    <condarc StartPoint="Controller.NotLift_out" EndPoint="Plant.NotLift"/>
  </SNS>
</FBType>
