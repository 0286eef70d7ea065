# A survival trial with one analysis, checked by simulation
name: My survival trial
design:
  alpha: 0.05               # both tails together
  power: 0.9                # or give n, and the power is solved for
endpoint:
  method: survival
  time_unit: months         # use one unit throughout
  control_median: 14        # or control_survival: {12: 0.55, 24: 0.3}
  hazard_ratio: 0.7         # a delayed effect is {0: 1, 4: 0.6}
  accrual_duration: 24      # even entry; accrual_weights or accrual_rate shape it
  dropout_hazard: 0.002
  duration: 42              # or follow_up: 18
  # The first test sizes the trial. Others: maxcombo, rmst(30), milestone(24),
  # fleming-harrington(0, 1).
  tests: [logrank, combined]
simulation:                 # remove this block for the formula alone
  replicates: auto
  seed: 1
