# The hazards cross, so the log-rank test needs nearly five times the patients.
name: "The trial of figure 1: size for the log-rank test"
source: "Royston (2018), Stata Journal 18(1), section 2.4"
description: >
  The article does not give the accrual; with four periods the size is within 2 of its figure.
design:
  power: 0.9
endpoint:
  method: survival
  control_survival: [0.9, 0.71, 0.6, 0.52, 0.44, 0.38, 0.33, 0.28]
  hazard_ratio: [0.6, 0.6, 1, 1, 1.2, 1.5]
  accrual_duration: 4
  duration: 8
expect:
  analytic.n: {value: 4789, within: 2}
