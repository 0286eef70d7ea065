name: "FLU-IVIG: six ordered categories"
source: "Davey and others, Lancet Respir Med 2019;7:951–63. The figures are from the help and tests of Stata's artcat, github.com/UCL/artcat"
description: >
  The outcome has six ordered categories, and the arms are compared under proportional odds.
  For 80% power at an odds ratio of 1.77, the trial needs 320 patients.
  Assumed: nothing.
design:
  alpha: 0.05
  sides: 2
  power: 0.8
endpoint:
  method: ordinal
  odds_ratio: 1.77  # above 1 favours the better categories
  control_probabilities: [0.018, 0.036, 0.156, 0.141, 0.39, 0.259]  # from worst to best
expect:
  analytic.n: 320
