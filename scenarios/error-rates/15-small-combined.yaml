name: "The combined test in a small trial, as planned and calibrated"
description: >
  The approximation behind its p-value is liberal with 40 patients. Calibration repairs it.
design:
  n: 40
endpoint:
  method: survival
  control_survival: royston-1
  hazard_ratio: 0.75
  accrual_duration: 5
  duration: 10
  tests: [combined]
simulation:
  replicates: auto
  seed: 1
sweep:
  simulation.calibrate: [false, true]
expect:
  rows.0.verdict: differs
