name: A survival trial at its second interim analysis
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: 4
  efficacy: spend-obrien-fleming
  futility: hwang-shih-decani(-2)
endpoint:
  method: survival
  time_unit: months
  control_median: 14
  hazard_ratio: 0.75
  accrual_duration: 24
  follow_up: 18
observed:
  events: [150, 290]
  z: [0.9, 1.85]
