name: A strong effect, with three patients in four on the new treatment
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  allocation: 3
  looks: 2
  efficacy: spend-obrien-fleming
endpoint:
  method: survival
  time_unit: months
  control_median: 12
  hazard_ratio: 0.35
  accrual_duration: 12
  duration: 24
