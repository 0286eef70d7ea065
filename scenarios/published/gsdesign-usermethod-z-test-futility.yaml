# Two-sided, so futility is an inner wedge, which opens at the second look. Needs --plugin
# scenarios/manual_methods.py.
name: "z test with four looks and futility"
source: "Stata manual, gsdesign usermethod"
description: >
  Stata's expected sizes are too high: under nonbinding futility its stopping probabilities add
  to more than 1. Where it prints 14.09, the true figure (expected_n) is 13.14.
design:
  looks: 4
  efficacy: wang-tsiatis(0.25)
  futility: obrien-fleming
endpoint:
  method: z-test
  standardized_difference: 0.7
expect:
  analytic.looks.efficacy: ["2.9887", "2.5132", "2.2709", "2.1133"]
  analytic.looks.futility: [null, "0.8059", "1.5492", "2.1133"]
  analytic.looks.futility_p: [null, "0.4203", "0.1213", "0.0346"]
  analytic.looks.n: [5, 10, 15, 20]
  analytic.information_ratio: "1.2141"
  analytic.expected_n_stata.h0: "12.56"
  analytic.expected_n_stata.h1: "14.09"
