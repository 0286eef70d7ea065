name: "Every survival test, under proportional hazards and a delayed effect"
design:
  n: 400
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
  endpoint.tests: [logrank, "fleming-harrington(0, 1)", rmst(24), milestone(24), maxcombo, combined]
