name: "KICk-OFF: two means, in clusters"
source: "Price and others, BMJ Open 2013, PMC3563116"
description: >
  With 16 children in a cluster, 14 clusters in each arm detect a difference of 0.5. The paper then
  goes to 18 an arm for a loss of a fifth. The key withdrawal would thin the clusters instead, and
  need 15.
  Assumed: the normal formula; the t formula needs 15 an arm.
design:
  alpha: 0.05
  sides: 2
  power: 0.8
endpoint:
  method: two-means
  difference: 0.5
  sd: 1.4
clusters:
  size: 16
  icc: 0.047
  formula: normal  # a plain size, times the design effect
expect:
  analytic.clusters.control: 14
  analytic.n: 448
