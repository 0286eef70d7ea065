# A table of power over sizes and effects
name: My sweep
endpoint:
  method: survival
  time_unit: months
  control_median: 14
  accrual_duration: 24
  duration: 42
sweep:                      # any dotted keys; the last varies fastest
  endpoint.hazard_ratio: [0.7, 0.75, 0.8]
  design.n: 300(100)900     # first(step)last
