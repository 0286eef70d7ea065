name: "T-BEP: Simon's optimal two-stage design"
source: "de Wit and others, J Clin Oncol 2012;30:792–9, PMC3295568 (EORTC 30983). The figures are from a web page on its Simon design, and were not seen in the paper"
description: >
  A single arm has 95% power to tell a response rate of 80% from one of 65%. It stops if fewer than
  29 of the first 42 patients respond, and succeeds if at least 59 of all 82 do.
  Assumed: nothing.
design:
  alpha: 0.1
  sides: 1
  power: 0.95
  optimise: h0  # the least expected size under the null; with an exact test, Simon's design
endpoint:
  method: one-proportion
  test: exact
  null_proportion: 0.65
  proportion: 0.8
expect:
  analytic.looks.n: [42, 82]
  exact.looks.futility_to.0: 28  # the most responders that stop the trial: fewer than 29
  exact.looks.reject_at_least.1: 59
