name: "Sequential survival trials, with looks at event counts"
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  efficacy: spend-obrien-fleming
  futility: hwang-shih-decani(-4)
  looks: 3
endpoint:
  method: survival
  control_median: 12
  accrual_duration: 18
  dropout_hazard: 0.002
  duration: 36
simulation:
  replicates: auto
  seed: 1
sweep:
  endpoint.hazard_ratio: [0.75, {0: 1, 4: 0.65}]
  endpoint.tests: [logrank, "fleming-harrington(0, 1)"]
