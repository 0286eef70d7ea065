name: Ovarian cancer, early effect
source: Royston (2018), Stata Journal 18(1), section 4.3
design:
  alpha: 0.05
  power: 0.9
endpoint:
  method: survival
  time_unit: years
  # A value for each year. The benefit fades, and after four years turns to harm.
  control_survival: [0.765, 0.516, 0.340, 0.221, 0.161, 0.130, 0.112, 0.100, 0.090, 0.082]
  hazard_ratio: [0.522, 0.642, 0.722, 0.892, 1.193, 1.571, 1.967, 2.288, 2.478, 2.627]
  accrual_duration: 5
  duration: 10
  tests: [combined, logrank]   # the combined test has no formula, so simulation sizes the trial
simulation:
  replicates: auto
  seed: 121
