<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="LifterTimeout" Comment="A reconstruction of the pallet lifter of the case study. Faulty: after a time-out it goes on to rise, and the sledge keeps loading until it has left the lower switch.">
  <InterfaceList/>
  <SNS>
    <ModuleInstance Name="Plant" Type="LifterPlant"/>
    <ModuleInstance Name="Controller" Type="LifterPlcTimeout"/>
    <condarc StartPoint="Plant.B1" EndPoint="Controller.B1_in"/>
    <condarc StartPoint="Plant.NotB1" EndPoint="Controller.NotB1_in"/>
    <condarc StartPoint="Plant.B2" EndPoint="Controller.B2_in"/>
    <condarc StartPoint="Plant.NotB2" EndPoint="Controller.NotB2_in"/>
    <condarc StartPoint="Plant.B3" EndPoint="Controller.B3_in"/>
    <condarc StartPoint="Plant.NotB3" EndPoint="Controller.NotB3_in"/>
    <condarc StartPoint="Plant.B5" EndPoint="Controller.B5_in"/>
    <condarc StartPoint="Plant.NotB5" EndPoint="Controller.NotB5_in"/>
    <condarc StartPoint="Plant.S7" EndPoint="Controller.S7_in"/>
    <condarc StartPoint="Plant.NotS7" EndPoint="Controller.NotS7_in"/>
    <condarc StartPoint="Plant.S8" EndPoint="Controller.S8_in"/>
    <condarc StartPoint="Plant.NotS8" EndPoint="Controller.NotS8_in"/>
    <condarc StartPoint="Plant.Start" EndPoint="Controller.Start_in"/>
    <condarc StartPoint="Plant.NotStart" EndPoint="Controller.NotStart_in"/>
    <condarc StartPoint="Plant.Stop" EndPoint="Controller.Stop_in"/>
    <condarc StartPoint="Plant.NotStop" EndPoint="Controller.NotStop_in"/>
    <condarc StartPoint="Plant.Ack" EndPoint="Controller.Ack_in"/>
    <condarc StartPoint="Plant.NotAck" EndPoint="Controller.NotAck_in"/>
    <condarc StartPoint="Plant.NextFree" EndPoint="Controller.NextFree_in"/>
    <condarc StartPoint="Plant.NotNextFree" EndPoint="Controller.NotNextFree_in"/>
    <condarc StartPoint="Controller.M1_CW_out" EndPoint="Plant.M1_CW"/>
    <condarc StartPoint="Controller.NotM1_CW_out" EndPoint="Plant.NotM1_CW"/>
    <condarc StartPoint="Controller.M1_CCW_out" EndPoint="Plant.M1_CCW"/>
    <condarc StartPoint="Controller.NotM1_CCW_out" EndPoint="Plant.NotM1_CCW"/>
    <condarc StartPoint="Controller.M2_out" EndPoint="Plant.M2"/>
    <condarc StartPoint="Controller.NotM2_out" EndPoint="Plant.NotM2"/>
    <condarc StartPoint="Controller.M3_out" EndPoint="Plant.M3"/>
    <condarc StartPoint="Controller.NotM3_out" EndPoint="Plant.NotM3"/>
    <condarc StartPoint="Controller.Up_out" EndPoint="Plant.Up"/>
    <condarc StartPoint="Controller.NotUp_out" EndPoint="Plant.NotUp"/>
    <condarc StartPoint="Controller.Down_out" EndPoint="Plant.Down"/>
    <condarc StartPoint="Controller.NotDown_out" EndPoint="Plant.NotDown"/>
    <condarc StartPoint="Controller.Ready_out" EndPoint="Plant.Ready"/>
    <condarc StartPoint="Controller.NotReady_out" EndPoint="Plant.NotReady"/>
    <condarc StartPoint="Controller.Alarm_out" EndPoint="Plant.Alarm"/>
    <condarc StartPoint="Controller.NotAlarm_out" EndPoint="Plant.NotAlarm"/>
    <condarc StartPoint="Controller.Lamp_out" EndPoint="Plant.Lamp"/>
    <condarc StartPoint="Controller.NotLamp_out" EndPoint="Plant.NotLamp"/>
  </SNS>
</FBType>
