name: "SB4 against etanercept: equivalence of two proportions"
source: "Emery and others, Ann Rheum Dis 2017, PMC5264222"
description: >
  The response rates must lie within 15 points of each other. The paper needs 438, and 548 with the
  loss of a fifth; we need 444 and 556. The cause is not known, so this is an example, and
  reproduces nothing.
  Assumed: nothing.
design:
  alpha: 0.025  # for each of the two tests
  sides: 1
  power: 0.8
endpoint:
  method: two-proportions
  control_proportion: 0.6
  proportion: 0.6
  null_difference: [-0.15, 0.15]
  withdrawal: 0.2
