name: "PAGPROS: a crossover"
source: "Robertson and others, Trials 2018, PMC5759865"
description: >
  Each patient has both treatments. The trial needs 30 who finish, and 38 to allow for the loss of a
  fifth.
  Assumed: the paper's SD is that within a patient.
design:
  alpha: 0.05
  sides: 2
  power: 0.8
endpoint:
  method: crossover-means
  difference: 0.9
  within_sd: 1.2
  withdrawal: 0.2
expect:
  analytic.n: 38
  analytic.n_evaluable: {value: 30, within: 0.5}  # four fifths of 38
