# A response rate of 11.1% against 5%, with one interim analysis.
name: "One proportion: Pocock bounds"
source: "Stata manual, gsdesign oneproportion, example 1"
description: >
  The normal approximation misleads here. The nominal type I error is 2.5%, but the exact one
  (exact.alpha) is 4.86%.
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  efficacy: pocock
endpoint:
  method: one-proportion
  null_proportion: 0.05
  proportion: 0.111
expect:
  analytic.looks.efficacy: ["2.1783", "2.1783"]
  analytic.looks.efficacy_p: ["0.0147", "0.0147"]
  analytic.looks.n: [102, 204]
  analytic.information_ratio: "1.1001"
  analytic.n_fixed: 186
  analytic.expected_n.h0: "202.50"
  analytic.expected_n.h1: "143.78"
