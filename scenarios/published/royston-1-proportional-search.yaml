# The regression of probit power on the root of n.
name: "Proportional hazards: size for the combined test"
source: "Royston (2018), Stata Journal 18(1), section 4.2"
description: >
  The article's interval, 640 to 646, takes its variance from three residuals. The binomial
  error of its three powers implies ±12.
design:
  power: 0.9
endpoint:
  method: survival
  control_survival: royston-1
  hazard_ratio: 0.75
  accrual_duration: 5
  duration: 10
  tests: [combined, logrank]
simulation:
  seed: 117
  sizes: [600, 650, 700]
expect:
  sample_size.n: {value: 643, replicates: 5000}
  sample_size.points.0.power: {value: 0.8814, replicates: 5000}
  sample_size.points.1.power: {value: 0.9024, replicates: 5000}
  sample_size.points.2.power: {value: 0.922, replicates: 5000}
