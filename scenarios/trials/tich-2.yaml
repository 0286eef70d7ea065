name: "TICH-2: seven ordered categories, with a stated design effect"
source: "Sprigg and others, Lancet 2018, PMC5976950"
description: >
  The paper takes a fifth off the size for its covariates, allows for a loss of 5%, and arrives at a
  round 2,000.
  Assumed: its odds ratio of 0.79 for a worse outcome is one of 1/0.79 for a better.
design:
  alpha: 0.05
  sides: 2
  power: 0.9
endpoint:
  method: ordinal
  control_probabilities: [0.13, 0.07, 0.24, 0.19, 0.16, 0.17, 0.04]  # from worst to best
  odds_ratio: 1/0.79
  design_effect: 0.8  # for the covariates
  withdrawal: 0.05
expect:
  analytic.n: {value: 2000, within: 50}  # to the hundred
