# A second search, around the first answer.
name: "Early effect: size for the combined test"
source: "Royston (2018), Stata Journal 18(1), section 4.3"
design:
  power: 0.9
endpoint:
  method: survival
  control_survival: royston-1
  hazard_ratio: royston-1
  accrual_duration: 5
  duration: 10
  tests: [combined, logrank]
simulation:
  seed: 121
  sizes: [350, 400, 450]
expect:
  sample_size.n: {value: 383, replicates: 5000}
  sample_size.points.0.power: {value: 0.8706, replicates: 5000}
  sample_size.points.1.power: {value: 0.914, replicates: 5000}
  sample_size.points.2.power: {value: 0.9426, replicates: 5000}
