name: Which test for a delayed effect?
description: >
  The hazard ratio is 1 at first and 0.6 from some month on. The longer the delay, the more a
  test gains by weighting late events.
design:
  alpha: 0.025
  sides: 1
  n: 500
endpoint:
  method: survival
  time_unit: months
  control_median: 12
  accrual_duration: 18
  dropout_hazard: 0.002
  duration: 36
  tests: [logrank, "fleming-harrington(0, 1)", maxcombo, combined, rmst(30), milestone(24)]
simulation:
  replicates: auto
  seed: 1
sweep:
  endpoint.hazard_ratio:
    - 0.6
    - {0: 1, 2: 0.6}
    - {0: 1, 4: 0.6}
    - {0: 1, 6: 0.6}
    - {0: 1, 9: 0.6}
