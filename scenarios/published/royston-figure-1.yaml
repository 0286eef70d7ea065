# With --out, the search plot is the figure.
name: "Probit power against the root of n (figure 1)"
source: "Royston (2018), Stata Journal 18(1), section 2.4"
description: >
  The article swaps the intercept and the slope in its text, and does not give the accrual. Four
  periods of eight fit its figures: the size for the combined test, and the 4789 patients for
  the log-rank test.
design:
  power: 0.9
endpoint:
  method: survival
  control_survival: [0.9, 0.71, 0.6, 0.52, 0.44, 0.38, 0.33, 0.28]
  hazard_ratio: [0.6, 0.6, 1, 1, 1.2, 1.5]
  accrual_duration: 4
  duration: 8
  tests: [combined, logrank]
simulation:
  seed: 1
  sizes: 500(100)1500
  replicates: 20000
expect:
  sample_size.n: {value: 1000, replicates: 2000}
