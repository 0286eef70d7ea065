# Advanced ovarian cancer, by the formula of ART.
name: "Proportional hazards: size for the log-rank test"
source: "Royston (2018), Stata Journal 18(1), section 4.2"
design:
  power: 0.9
endpoint:
  method: survival
  control_survival: royston-1
  hazard_ratio: 0.75
  accrual_duration: 5
  duration: 10
expect:
  analytic.n: 599
  analytic.events: 509
