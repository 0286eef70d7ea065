name: "OPTIMUM: an analysis of covariance"
source: "Sivakumar and others, BMJ Open 2016, PMC5073842"
description: >
  The paper needs 71 in each arm. We allow for chance imbalance in the baseline, which leaves 71
  with a power of 0.799, and so need 72.
  Assumed: nothing.
design:
  alpha: 0.05
  sides: 2
  power: 0.8
endpoint:
  method: two-means
  difference: 8
  sd: 23.6
  baseline_correlation: 0.7
expect:
  analytic.n1: {value: 71, within: 1}
