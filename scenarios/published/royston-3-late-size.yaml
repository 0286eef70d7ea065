# No benefit for two years.
name: "Late effect: size for the log-rank test"
source: "Royston (2018), Stata Journal 18(1), section 4.4"
design:
  power: 0.9
endpoint:
  method: survival
  control_survival: royston-1
  hazard_ratio: royston-2
  accrual_duration: 5
  duration: 10
expect:
  analytic.n: 971
