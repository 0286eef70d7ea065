# No interim look can reject, so the last bound is that of a fixed design.
name: "One proportion: futility only"
source: "Stata manual, gsdesign oneproportion, example 3"
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: [50, 75, 90, 100]
  futility: hwang-shih-decani(-3)
endpoint:
  method: one-proportion
  null_proportion: 0.05
  proportion: 0.111
expect:
  analytic.looks.efficacy: [null, null, null, "1.9600"]
  analytic.looks.futility: ["0.2748", "1.1214", "1.6221", "1.9600"]
  analytic.looks.n: [99, 148, 178, 198]
  analytic.information_ratio: "1.0658"
  analytic.expected_n_stata.h0: "123.48"
  analytic.expected_n_stata.h1: "197.78"
