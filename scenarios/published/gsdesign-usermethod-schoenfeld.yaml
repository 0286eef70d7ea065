# One look, unequal arms and withdrawal. Needs --plugin scenarios/manual_methods.py.
name: "Log-rank test by Schoenfeld's formula"
source: "Stata manual, gsdesign usermethod"
description: >
  The manual's superlogrank listing swaps the sizes of the arms. The figures here are those of
  its power logrank output.
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  allocation: 1.5
endpoint:
  method: margin-logrank
  hazard_ratio: 0.8
  survival: 0.83
  withdrawal: 0.12
  formula: schoenfeld
expect:
  analytic.events: 880
  analytic.n: 6614
  analytic.n1: 2646
  analytic.n2: 3968
  analytic.event_probability: "0.1511"
