name: "BAG-RECALL: Fisher's test for a rare event"
source: "Avidan and others, BMC Anesthesiol 2009, PMC2794255"
description: >
  With 3,000 in each arm, a one-sided test has 87% power for a fall from 0.5% to 0.1%.
  Assumed: nothing.
design:
  alpha: 0.05
  sides: 1
  n: 6000
endpoint:
  method: two-proportions
  test: fisher
  control_proportion: 0.005
  proportion: 0.001
expect:
  analytic.power: "0.87"
