name: "Fluticasone furoate and vilanterol: counts of COPD exacerbations"
source: "A trial of fluticasone furoate and vilanterol in COPD (2013), as stated in an nQuery example"
description: >
  Each patient's exacerbations are a negative binomial count, with a mean of 1.4 on control.
  For 90% power to detect a rate that is a quarter lower, each arm needs 390 patients.
  Assumed: every patient is followed for one unit of time.
design:
  alpha: 0.05
  sides: 2
  power: 0.9
endpoint:
  method: two-rates
  rate_ratio: 0.75
  control_rate: 1.4
  dispersion: 0.7  # a count with mean m has the variance m + 0.7 m^2
expect:
  analytic.n1: 390
  analytic.n2: 390
