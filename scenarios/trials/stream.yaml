name: "STREAM stage 1: non-inferiority of two proportions"
source: "Nunn and others, N Engl J Med 2019;380:1201–13. The figures are from the examples of Stata's artbin, github.com/UCL/artbin"
description: >
  Patients are randomised 2:1, and a favourable outcome is expected in 75% on the new treatment
  and 70% on control. With a margin of 10 percentage points, and a fifth of the patients giving no
  outcome, 398 give 80% power.
  Assumed: nothing.
design:
  alpha: 0.025
  sides: 1
  power: 0.8
  allocation: 2  # experimental patients per control patient
endpoint:
  method: two-proportions
  control_proportion: 0.7
  proportion: 0.75
  null_difference: -0.1  # the margin, as experimental minus control
  test: wald  # the default is the score test
  withdrawal: 0.2
expect:
  analytic.n: 398
