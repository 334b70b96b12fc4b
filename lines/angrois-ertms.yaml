# Published: the line speed, the limit and that it stood only in the booklet, the radius, cant and gauge,
# and the derailment at km 84.413. The other km are approximate. Signals and tunnels are left out.
format: 1
name: Angrois approach under ERTMS
description: The same sketch, as if ERTMS had supervised the curve.
train:
  start_speed_kmh: 200
parameters:
  gauge_mm: 1668
items:
  - {km: 60.000, type: Start, speed: 200, atp: ERTMS}
  - {km: 80.200, type: DriverBookletAnnouncement, speed: 80, name: Braking point}
  - {km: 84.270, type: DriverBooklet, speed: 80, name: Booklet limit}
  - {km: 84.300, type: CurveIn, radius: 402, cant_mm: 130, name: Angrois curve}
  - {km: 84.900, type: CurveOut}
  - {km: 85.000, type: DriverBookletEnd}
  - {km: 86.000, type: End}
