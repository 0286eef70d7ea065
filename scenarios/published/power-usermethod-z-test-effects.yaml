# A sweep over a key of the user's own. Needs --plugin scenarios/manual_methods.py.
name: "z test: power by effect"
source: "Stata manual, power usermethod"
design:
  n: 10
endpoint:
  method: z-test
sweep:
  endpoint.standardized_difference: [0.25, 0.5]
expect:
  rows.0.analytic.power: "0.1211"
  rows.1.analytic.power: "0.3524"
