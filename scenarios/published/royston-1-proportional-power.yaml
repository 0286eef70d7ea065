# At the size for the log-rank test, and at that for the combined test.
name: "Proportional hazards: power of both tests"
source: "Royston (2018), Stata Journal 18(1), section 4.2"
endpoint:
  method: survival
  control_survival: royston-1
  hazard_ratio: 0.75
  accrual_duration: 5
  duration: 10
  tests: [combined, logrank]
simulation:
  seed: 115
sweep:
  design.n: [599, 643]
expect:
  rows.0.analytic.events: 509
  rows.0.analytic.power: "0.9002"
  rows.0.simulated.h1.combined.reject: {value: 0.8776, replicates: 5000}
  rows.0.simulated.h1.logrank.reject: {value: 0.8972, replicates: 5000}
  rows.0.simulated.h1.hazard_ratio: {value: 0.749, replicates: 5000}
  rows.1.analytic.events: 547
  rows.1.analytic.power: "0.9192"
  rows.1.simulated.h1.combined.reject: {value: 0.8956, replicates: 5000}
  rows.1.simulated.h1.logrank.reject: {value: 0.9154, replicates: 5000}
  rows.1.simulated.h1.hazard_ratio: {value: 0.7506, replicates: 5000}
