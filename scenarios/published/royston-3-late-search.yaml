# The sizes are 90%, 100% and 115% of that for the log-rank test.
name: "Late effect: size for the combined test"
source: "Royston (2018), Stata Journal 18(1), section 4.4"
design:
  power: 0.9
endpoint:
  method: survival
  control_survival: royston-1
  hazard_ratio: royston-2
  accrual_duration: 5
  duration: 10
  tests: [combined, logrank]
simulation:
  seed: 125
  sizes: [874, 971, 1117]
expect:
  sample_size.n: {value: 1048, replicates: 5000}
  sample_size.points.0.power: {value: 0.8446, replicates: 5000}
  sample_size.points.1.power: {value: 0.8718, replicates: 5000}
  sample_size.points.2.power: {value: 0.9192, replicates: 5000}
