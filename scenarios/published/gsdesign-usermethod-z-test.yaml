# A user's method gets boundaries unasked. Needs --plugin scenarios/manual_methods.py.
name: "z test with two looks"
source: "Stata manual, gsdesign usermethod"
design:
  looks: 2
  efficacy: obrien-fleming
endpoint:
  method: z-test
  standardized_difference: 0.7
expect:
  analytic.looks.efficacy: ["2.7965", "1.9774"]
  analytic.looks.efficacy_p: ["0.0052", "0.0480"]
  analytic.looks.n: [9, 17]
  analytic.information_ratio: "1.0078"
  analytic.n_fixed: 17
  analytic.expected_n.h0: "16.96"
  analytic.expected_n.h1: "15.06"
