name: "CLOTHES: the mean of three visits"
source: "Harrison and others, Trials 2015, PMC4557840"
description: >
  The paper needs 300 for a difference of about 3. At exactly 3 we need 332; 300 have 90% power at
  3.15, which its rounding allows. So this is an example, and reproduces nothing.
  Assumed: the baseline has the same correlation as the visits, and those who are lost give no
  visit.
design:
  alpha: 0.05
  sides: 2
  power: 0.9
endpoint:
  method: repeated-means
  difference: 3
  sd: 13
  visits: 3
  contrast: mean  # of the visits, and not the last alone
  correlation: 0.6
  baseline_correlation: 0.6
  withdrawal: 0.1
