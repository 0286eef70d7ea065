# A method with two samples and a column of its own. Needs --plugin scenarios/manual_methods.py.
name: "Two proportions, as a user's method"
source: "Stata manual, power usermethod"
design:
  n1: 40
  n2: 60
endpoint:
  method: pooled-proportions
  p1: 0.1
  p2: 0.3
expect:
  analytic.power: "0.6743"
  analytic.n: 100
