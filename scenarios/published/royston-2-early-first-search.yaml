# Widely spaced sizes and few replicates, to find the region.
name: "Early effect: a first, rough search"
source: "Royston (2018), Stata Journal 18(1), section 4.3"
description: >
  The article's interval is 405 to 405: one of its three powers was 1 and dropped out, which
  left a line with no residuals.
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
  seed: 119
  sizes: [200, 500, 1000]
  replicates: 500
expect:
  sample_size.n: {value: 405, replicates: 500}
  sample_size.points.0.power: {value: 0.624, replicates: 500}
  sample_size.points.1.power: {value: 0.95, replicates: 500}
