name: "TAILoR: three arms against one control"
source: "Pushpakom and others, BMJ Open 2015;5:e009566, and Clin Infect Dis 2020;70:2062–72. The size is from the first's abstract, and the effects from the paper on gsMAMS"
description: >
  Three experimental arms share a control, and one look halfway drops any that does worse than it.
  The trial planned 336 patients, which give 90% power to pick out the one arm with a standardised
  effect of 0.545 when the others have 0.178.
  Assumed: the first efficacy bound, 2.782, which is not confirmed from a source.
design:
  alpha: 0.05  # the chance of any rejection when no arm works
  sides: 1
  power: 0.9
  power_for: best  # the first arm is rejected, and has the largest z
  efficacy: {z: [2.782]}  # at the interim look; the last bound is solved for
  futility: {z: [0]}
  binding: true
  rounding: equal  # both stages have the same whole size
endpoint:
  method: two-means
  known_sd: true  # the SD is 1 by default, so the differences are standardised
arms:
  high: {difference: 0.545}
  medium: {difference: 0.178}
  low: {difference: 0.178}
expect:
  analytic.n: 336
