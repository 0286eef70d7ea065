name: Royston's five patterns of non-proportional hazards
source: Royston (2018), Stata Journal 18(1), section 3.2
design:
  n: 600
endpoint:
  method: survival   # each pattern brings its own control curve
  time_unit: years
  accrual_duration: 5
  duration: 10
  tests: [combined, logrank, maxcombo]
simulation:
  replicates: auto
  seed: 1
sweep:
  endpoint.hazard_ratio: [royston-1, royston-2, royston-3, royston-4, royston-5]
