name: "COPERS: only one arm is in groups"
source: "Taylor and others, PLoS Med 2016, PMC4907437"
description: >
  The treatment is given in groups, and control is not. The paper needs 480 people with an outcome,
  and enrols 685 for a loss of 30%. Whole groups of nine make that 489.
  Assumed: the normal formula, and the same SD in both arms. The t formula needs 505.
design:
  alpha: 0.05
  sides: 2
  power: 0.8
  allocation: 1.33
endpoint:
  method: two-means
  difference: 0.3  # the SD is 1 by default
clusters:
  only: experimental
  size: 9  # with an outcome
  icc: 0.1
  formula: normal
expect:
  analytic.n: {value: 480, within: 9}  # one group
