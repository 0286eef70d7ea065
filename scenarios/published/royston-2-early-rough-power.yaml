# The article confirms its first search with 500 trials.
name: "Early effect: power at the rough size"
source: "Royston (2018), Stata Journal 18(1), section 4.3"
design:
  n: 405
endpoint:
  method: survival
  control_survival: royston-1
  hazard_ratio: royston-1
  accrual_duration: 5
  duration: 10
  tests: [combined, logrank]
simulation:
  seed: 119
expect:
  analytic.events: 359
  analytic.power: "0.6878"
  simulated.h1.combined.reject: {value: 0.888, replicates: 500}
  simulated.h1.logrank.reject: {value: 0.632, replicates: 500}
  simulated.h1.hazard_ratio: {value: 0.7803, replicates: 500}
