# The same events, from far more participants. Needs --plugin scenarios/manual_methods.py.
name: "PROFISCOV with censoring and withdrawal"
source: "Stata manual, gsdesign usermethod"
description: >
  The formula is optimistic under this margin: simulated, the trial has less than its 90% power.
  The page of error rates has the figure.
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
  survival: 0.99
  withdrawal: 0.1
expect:
  analytic.n_fixed: 22404
  analytic.n: 22722
  analytic.n1: 11361
  analytic.events: 144
  analytic.event_probability: "0.0070"
