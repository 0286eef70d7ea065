# A survival trial as it is run: strata, dropout, crossover and dates
name: My stratified trial
design:
  alpha: 0.025
  sides: 1
  n: 720
  looks: [0.6, 1]
  efficacy: spend-obrien-fleming
endpoint:
  method: survival
  time_unit: months
  formula: distant          # or art; to match other software, schoenfeld or lachin-foulkes
  hazard_ratio: 0.7
  strata:                   # each inherits the keys that it does not give
    fit: {share: 0.4, control_median: 20, cure: 0.1}
    frail: {share: 0.6, control_median: 9, shape: 1.2}
  dropout: {12: 0.05}       # the share lost by 12 months
  crossover: {24: 0.2}      # of control patients; discontinuation is the reverse
  accrual_duration: 18
  events: 480
  earliest_times: [20, null]  # the interim waits until month 20
  latest_times: [null, 48]    # and the trial ends by month 48
simulation:
  replicates: auto
  seed: 1
