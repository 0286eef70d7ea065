name: "Malaria tests in Ghana: rates, in matched clusters"
source: "Baiden and others, PLoS One 2016, PMC4824463"
description: >
  Each cluster gives 200 years of follow-up, to detect a fall of a fifth from 0.8 episodes a year.
  The paper needs 15 clusters in each arm, which are matched in pairs.
  Assumed: 200 people for one year each, no dispersion, and Hayes and Bennett's formula for pairs.
  Unmatched, it gives 14.
design:
  alpha: 0.05
  sides: 2
  power: 0.8
endpoint:
  method: two-rates
  control_rate: 0.8
  rate_ratio: 0.8
clusters:
  size: 200
  between_cv: 0.18
  matched: true
  formula: hayes-bennett
expect:
  analytic.clusters.control: 15
