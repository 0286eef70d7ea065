# With --out, the sweep's plot is the manual's graph. Needs --plugin scenarios/manual_methods.py.
name: "z test: power curves"
source: "Stata manual, power usermethod"
endpoint:
  method: z-test
  standardized_difference: 0.25
sweep:
  design.alpha: [0.01, 0.05]
  design.n: 10(10)100
expect:
  rows.0.analytic.power: "0.03711"
  rows.11.analytic.power: "0.1999"
