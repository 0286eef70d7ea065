# A vaccine must do better than a hazard ratio of 0.7. Needs --plugin scenarios/manual_methods.py.
name: "PROFISCOV: substantial superiority"
source: "Stata manual, gsdesign usermethod"
description: >
  Stata prints these lower one-sided bounds with the opposite sign. Its expected events are too
  high, as with every nonbinding futility bound.
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: [0.4, 1]
  efficacy: hwang-shih-decani(-4)
  futility: hwang-shih-decani(-4)
endpoint:
  method: margin-logrank
  hazard_ratio: 0.4
  margin: 0.7
expect:
  analytic.looks.efficacy: ["2.9037", "1.9753"]
  analytic.looks.futility: ["-0.3739", "1.9753"]
  analytic.looks.futility_p: ["0.6457", "0.0241"]
  analytic.looks.events: [58, 144]
  analytic.information_ratio: "1.0142"
  analytic.events_fixed: 142
  analytic.n: 144
  analytic.expected_events_stata.h0: "113.41"
  analytic.expected_events_stata.h1: "126.11"
