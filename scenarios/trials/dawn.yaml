name: "DAWN: a mean that is adjusted for its baseline"
source: "Trevillion and others, Trials 2016, PMC5070149"
description: >
  With 52 in each arm, the power for half a standard deviation is 79%. The analysis of covariance
  itself, which must estimate the SD, has 78%.
  Assumed: a known SD, since the paper used Stata's sampsi.
design:
  alpha: 0.05
  sides: 2
  n: 104
endpoint:
  method: two-means
  difference: 0.5  # the SD is 1 by default
  baseline_correlation: 0.4
  known_sd: true
expect:
  analytic.power: "0.79"
