# Four unevenly spaced looks.
name: "One proportion: efficacy and futility spending"
source: "Stata manual, gsdesign oneproportion, example 2"
description: >
  Stata's expected sizes are too high. The true ones (expected_n) are 123.92 and 144.41.
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: [50, 75, 90, 100]
  efficacy: spend-obrien-fleming
  futility: hwang-shih-decani(-3)
endpoint:
  method: one-proportion
  null_proportion: 0.05
  proportion: 0.111
expect:
  analytic.looks.efficacy: ["2.9626", "2.3590", "2.1649", "2.0731"]
  analytic.looks.futility: ["0.2963", "1.1477", "1.6551", "2.0731"]
  analytic.looks.n: [101, 151, 181, 201]
  analytic.information_ratio: "1.0852"
  analytic.expected_n_stata.h0: "124.28"
  analytic.expected_n_stata.h1: "147.09"
