# The trial is that of section 4.2; only the power and the width matter.
name: "Replicates for an interval of a given width"
source: "Royston (2018), Stata Journal 18(1), section 2.3"
design:
  n: 599
endpoint:
  method: survival
  control_survival: royston-1
  hazard_ratio: 0.75
  accrual_duration: 5
  duration: 10
simulation:
  seed: 1
  ci_width: 0.02
sweep:
  design.power: [0.9, 0.8]
expect:
  rows.0.simulated.replicates: 3457
  rows.1.simulated.replicates: 6146
