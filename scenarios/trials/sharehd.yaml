name: "SHAREHD: a stepped wedge"
source: "Fotheringham and others, BMC Nephrol 2017, PMC5702083"
description: >
  Twelve clusters start the treatment in two steps. The paper gives 90% power for a rise from 15% to
  30%, and we find 79%. With the control arm's variance for both arms the formula gives 89%, which
  may be the paper's way. So this is an example, and reproduces nothing.
  Assumed: new patients in each period, an autocorrelation of 1, and the normal formula.
design:
  alpha: 0.05
  sides: 2
endpoint:
  method: two-proportions
  control_proportion: 0.15
  proportion: 0.3
clusters:
  layout: stepped-wedge
  steps: 2  # and so three periods
  count: 12
  size: 25  # in each period
  icc: 0.05
  formula: normal
