# At the size that the article found.
name: "Late effect: power of both tests"
source: "Royston (2018), Stata Journal 18(1), section 4.4"
design:
  n: 1048
endpoint:
  method: survival
  control_survival: royston-1
  hazard_ratio: royston-2
  accrual_duration: 5
  duration: 10
  tests: [combined, logrank]
simulation:
  seed: 125
expect:
  analytic.events: 876
  analytic.power: "0.9206"
  simulated.h1.combined.reject: {value: 0.899, replicates: 5000}
  simulated.h1.logrank.reject: {value: 0.9208, replicates: 5000}
  simulated.h1.hazard_ratio: {value: 0.7965, replicates: 5000}
