<?xml version="1.0" encoding="UTF-8"?>
<FBType Name="Buffer">
  <SNS>
    <place Name="Free" Mark="3"/>
    <place Name="Used" Mark="0"/>
    <trans Name="put"/>
    <trans Name="take"/>
    <arc StartPoint="Free" EndPoint="put"/>
    <arc StartPoint="put" EndPoint="Used"/>
    <arc StartPoint="Used" EndPoint="take"/>
    <arc StartPoint="take" EndPoint="Free"/>
  </SNS>
</FBType>
