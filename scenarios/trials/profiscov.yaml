name: "PROFISCOV: a vaccine trial by the log-rank test"
source: "The protocol by Palacios and others (2020), whose journal is not confirmed. The inputs are from Stata's manual, gsdesign usermethod"
description: >
  Sinovac's COVID-19 vaccine must show an efficacy above 30% in healthcare workers in Brazil, with
  90% power at 60% and one look at 40% of the cases. The manual quotes no size from the protocol, so
  this is an example, and reproduces nothing.
  Assumed: as in the manual, Freedman's formula, nonbinding futility, cases in 1% of controls, and
  10% withdrawal.
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: [0.4, 1]
  efficacy: hwang-shih-decani(-4)
  futility: hwang-shih-decani(-4)
endpoint:
  method: logrank  # its default formula is optimistic under this margin, and a warning says so
  hazard_ratio: 0.4  # 1 minus the vaccine's efficacy
  null_hazard_ratio: 0.7
  control_survival: 0.99  # the share of controls who never become cases
  withdrawal: 0.1
