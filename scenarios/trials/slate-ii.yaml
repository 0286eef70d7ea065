name: "SLATE II: the size for Fisher's test"
source: "Maskew and others, PLoS Med 2020, PMC7451542"
description: >
  The paper needs 200 in each arm for 90% power. Fisher's test has 88% there, and needs 216; the
  score test needs 203, so the paper may have used an approximation. This is an example, and
  reproduces nothing.
  Assumed: two sides.
design:
  alpha: 0.05
  sides: 2
  power: 0.9
endpoint:
  method: two-proportions
  test: fisher
  control_proportion: 0.6
  proportion: 0.75
