name: "Other truths and a prior, for a sequential survival trial"
design: {alpha: 0.025, sides: 1, power: 0.9, looks: 2, efficacy: spend-obrien-fleming}
endpoint:
  method: survival
  control_median: 12
  hazard_ratio: 0.75
  accrual_duration: 18
  follow_up: 12
what_if:
  weaker: {hazard_ratio: 0.82}
  slow: {accrual_duration: 27}
prior:
  hazard_ratio: {median: 0.75, sd: 0.1}
  control_median: {between: [10, 15]}
simulation:
  replicates: auto
  seed: 1
