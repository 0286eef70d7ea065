# The same trial under other truths than the one it was designed for
name: My trial, if the guesses are wrong
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: 2
  efficacy: spend-obrien-fleming
endpoint:
  method: survival
  time_unit: months
  control_median: 12
  hazard_ratio: 0.75
  accrual_duration: 18
  follow_up: 12
what_if:                    # The size, the bounds and the counts of events stay.
  weaker: {hazard_ratio: 0.82}
  late: {hazard_ratio: {0: 1, 4: 0.66}}
  slow: {accrual_duration: 27}
simulation:
  replicates: auto
  seed: 1
