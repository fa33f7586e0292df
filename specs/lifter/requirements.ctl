# The five requirements of the case study, for samples/lifter/Lifter.xml.
P1 := m("Controller.M1_CW.on") = 1
P2 := m("Controller.M1_CCW.on") = 1
# 1. The sledge never loads and unloads at once.
AG NOT (P1 AND P2)
# 2. It does neither while the lift is between its ends.
AG NOT (m("Plant.Vertical.Position.middle") = 1 AND (P1 OR P2))
# 3. It does not load at the top.
AG NOT (m("Plant.Vertical.Position.high") = 1 AND P1)
# 4. It does not unload at the bottom.
AG NOT (m("Plant.Vertical.Position.low") = 1 AND P2)
# 5. A pallet can pass the three sensors in turn.
EF (m("Plant.Low_Conv.Sensor.on") = 1 AND EF (m("Plant.Sledge_Conv.Sensor.on") = 1 AND EF m("Plant.Up_Conv.Sensor.on") = 1))
