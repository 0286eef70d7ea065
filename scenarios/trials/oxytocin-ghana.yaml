name: "Oxytocin in Ghana: two proportions, in clusters"
source: "Stanton and others, PLoS Med 2013, PMC3794862"
description: >
  Clusters of 24 are randomised, to detect a fall from 10% to 5% when a tenth give no outcome. The
  paper needs 26 clusters in each arm. It counts 1,128 women; these clusters enrol 1,248, of whom
  1,123 give an outcome.
  Assumed: the t formula. Hayes and Bennett's also gives 26, and the normal one 25.
design:
  alpha: 0.05
  sides: 2
  power: 0.8
endpoint:
  method: two-proportions
  control_proportion: 0.1
  proportion: 0.05
  withdrawal: 0.1
clusters:
  size: 24
  between_cv: 0.35  # of the clusters' true proportions
expect:
  analytic.clusters.control: 26
  analytic.clusters.experimental: 26
