name: "Sequential survival trials, with looks at calendar times"
description: >
  Each trial's bounds follow the information that it reaches.
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  efficacy: spend-obrien-fleming
  futility: hwang-shih-decani(-4)
endpoint:
  method: survival
  control_median: 12
  accrual_duration: 18
  dropout_hazard: 0.002
  hazard_ratio: 0.75
  analysis_times: [22, 28, 36]
simulation:
  replicates: auto
  seed: 1
sweep:
  endpoint.tests: [logrank, rmst(20)]
