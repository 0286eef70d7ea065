# Two proportions with a non-inferiority margin, and patients who withdraw
name: My non-inferiority trial
design:
  alpha: 0.025
  sides: 1                  # a margin needs one side
  power: 0.9
endpoint:
  method: two-proportions
  control_proportion: 0.8
  proportion: 0.8
  null_difference: -0.1     # or null_ratio: 0.875
  test: score               # Farrington and Manning's; or wald
  withdrawal: 0.1           # the share who give no outcome
simulation:
  replicates: auto
  seed: 1
