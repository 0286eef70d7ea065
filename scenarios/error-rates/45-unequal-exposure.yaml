name: "Counts over unequal exposure"
design:
  alpha: 0.025
  sides: 1
  power: 0.9
endpoint:
  method: two-rates
  control_rate: 1.2
  rate_ratio: 0.75
  dispersion: 0.8
  accrual_duration: 2
  follow_up: 0.5
simulation:
  replicates: auto
  seed: 1
