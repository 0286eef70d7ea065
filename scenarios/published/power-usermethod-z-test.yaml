# A user's method, swept. Needs --plugin scenarios/manual_methods.py.
name: "z test: power by alpha and size"
source: "Stata manual, power usermethod"
description: >
  The manual's formula counts only the nearer tail of a two-sided test. The built-in one-mean
  method counts both, and gives 0.1241 where this gives 0.1211.
endpoint:
  method: z-test
  standardized_difference: 0.25
sweep:
  design.alpha: [0.01, 0.05]
  design.n: [10, 20]
expect:
  rows.0.analytic.power: "0.03711"
  rows.1.analytic.power: "0.07245"
  rows.2.analytic.power: "0.1211"
  rows.3.analytic.power: "0.1999"
