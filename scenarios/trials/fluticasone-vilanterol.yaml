name: "Fluticasone furoate and vilanterol: counts of COPD exacerbations"
source: "Dransfield and others, Lancet Respir Med 2013;1:210–23, which is matched by drug, journal and year to nQuery's negative binomial example. The figures are from that example"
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
