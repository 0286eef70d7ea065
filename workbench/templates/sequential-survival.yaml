# A survival trial with interim analyses at event counts
name: My sequential survival trial
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: [0.5, 0.75, 1]     # shares of the final number of events
  efficacy: spend-obrien-fleming
  futility: hwang-shih-decani(-2)
  binding: false            # the committee may overrule a futility stop
endpoint:
  method: survival
  time_unit: months
  control_median: 14
  hazard_ratio: 0.75
  accrual_duration: 24
  follow_up: 18             # for looks at set times: analysis_times, and no looks
simulation:
  replicates: auto
  seed: 1
