name: "Sequential combined test and MaxCombo, as planned and calibrated"
description: >
  Their looks do not have the correlation that the bounds assume. As planned, the combined test
  is a little conservative and MaxCombo a little liberal, each near the edge of the tolerance.
design:
  n: 200
  looks: 4
  efficacy: spend-pocock
endpoint:
  method: survival
  control_median: 12
  accrual_duration: 18
  dropout_hazard: 0.002
  hazard_ratio: {0: 1, 4: 0.6}
  duration: 36
simulation:
  replicates: auto
  seed: 1
sweep:
  endpoint.tests: [combined, maxcombo]
  simulation.calibrate: [false, true]
