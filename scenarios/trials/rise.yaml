name: "RISE: very small clusters"
source: "Asher and others, Lancet Glob Health 2022, PMC8938762"
description: >
  The paper has 54 clusters and 182 people, for 85% power to lower a mean of 50 by a fifth. We need
  52, one fewer in each arm.
  Assumed: a difference of 10 points, a mean size of 182/54, and the t formula.
design:
  alpha: 0.05
  sides: 2
  power: 0.85
endpoint:
  method: two-means
  control_mean: 50
  difference: -10
  sd: 16  # within a cluster, since between_cv is given
  withdrawal: 0.23
clusters:
  size: 3.37
  between_cv: 0.14
expect:
  analytic.clusters.count: {value: 54, within: 2}  # one cluster in each arm
