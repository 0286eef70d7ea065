# The second row is the sensitivity analysis, in which the effect ends but does not reverse.
name: "Early effect: power of both tests"
source: "Royston (2018), Stata Journal 18(1), section 4.3"
design:
  n: 383
endpoint:
  method: survival
  control_survival: royston-1
  accrual_duration: 5
  duration: 10
  tests: [combined, logrank]
simulation:
  seed: 123
sweep:
  endpoint.hazard_ratio: [royston-1, [0.522, 0.642, 0.722, 0.892, 1]]
expect:
  rows.0.analytic.events: 339
  rows.0.analytic.power: "0.6636"
  rows.0.simulated.h1.combined.reject: {value: 0.9022, replicates: 5000}
  rows.0.simulated.h1.logrank.reject: {value: 0.6708, replicates: 5000}
  rows.0.simulated.h1.hazard_ratio: {value: 0.7682, replicates: 5000}
  rows.1.analytic.events: 330
  rows.1.analytic.power: "0.8619"
  rows.1.simulated.h1.combined.reject: {value: 0.9246, replicates: 5000}
  rows.1.simulated.h1.logrank.reject: {value: 0.86, replicates: 5000}
  rows.1.simulated.h1.hazard_ratio: {value: 0.7142, replicates: 5000}
