name: "Two arms of a survival trial, dropped by their hazard ratios"
description: >
  The formula for several arms takes the correlation of normal data. Here it understates the power
  by 0.012, just past the tolerance.
design:
  alpha: 0.025
  power: 0.85
  power_for: any
  efficacy: spend-obrien-fleming
  futility: {hazard_ratio: [1]}
endpoint:
  method: survival
  control_median: 12
  accrual_duration: 24
  duration: 36
arms:
  a: {hazard_ratio: 0.75}
  b: {hazard_ratio: 0.8}
simulation:
  replicates: auto
  seed: 1
expect:
  verdict: differs
