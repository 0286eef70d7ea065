name: "Non-inferiority"
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  efficacy: spend-obrien-fleming
endpoint:
  method: survival
  control_median: 12
  accrual_duration: 18
  dropout_hazard: 0.002
  hazard_ratio: 1
  null_hazard_ratio: 1.3
  duration: 36
simulation:
  replicates: auto
  seed: 1
sweep:
  design.looks: [1, 2]
