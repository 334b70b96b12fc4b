format: 1
name: Palencia-Santander (made up)
description: >
  A generated stand-in with the item counts and the three cases of Castillo, Grande and Calviño (2016).
  It says nothing of the real line.
train:
  train_length_m: 200
traffic:
  trains_per_day: 12
parameters:
  gauge_mm: 1668
tables:
  - palencia-santander.csv
