# Events and patients for the log-rank test, in closed form
name: My event-driven trial
design:
  alpha: 0.025
  sides: 1
  power: 0.9
endpoint:
  method: logrank
  hazard_ratio: 0.75
  null_hazard_ratio: 1      # a margin, for non-inferiority
  control_survival: 0.4     # at the end of the trial
  withdrawal: 0.05
  formula: schoenfeld       # or freedman
