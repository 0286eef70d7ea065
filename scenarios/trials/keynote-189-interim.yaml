name: "KEYNOTE-189: the bound at the first interim analysis"
source: "Gandhi and others, N Engl J Med 2018;378:2078–92. The figures are from Anderson's Deming course, github.com/keaven/gsd-deming"
description: >
  Progression-free and overall survival share a one-sided alpha of 0.025, and either passes its
  share to the other when it is rejected. At the first look there were 235 deaths, which put the
  bound for overall survival at a nominal p of 0.00128.
  Assumed: the patients, their entry, and the looks and effect for progression-free survival, none
  of which moves that bound.
design:
  alpha: 0.025
  sides: 1
  n: 600
  allocation: 2
  efficacy: spend-obrien-fleming
endpoint:  # common to both hypotheses
  method: survival
  time_unit: months
  hazard_ratio: 0.7
  accrual_duration: 12
hypotheses:
  pfs:
    alpha: 0.0095  # its level at the start
    passes: {os: 1}  # if it is rejected, os gets all of its level
    design: {looks: [370, 468]}
    endpoint: {control_median: 6.5, events: 468}
  os:
    alpha: 0.0155
    passes: {pfs: 1}
    design: {looks: [235, 332, 416]}  # the deaths reached, then those planned
    endpoint: {control_median: 13, events: 416}
expect:
  hypotheses.os.analytic.looks.efficacy_p.0: "0.00128"
