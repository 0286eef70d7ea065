name: "OnabotulinumtoxinA: two means, with withdrawal"
source: "Herschorn and others, J Urol 2011;185:2229–35. The figures are from nQuery's t test example, which quotes it"
description: >
  Two equal arms are compared by a t test, with 80% power for a difference of 0.75 at a standard
  deviation of 0.85. Allowing for a fifth to withdraw, the trial needs 56 patients.
  Assumed: nothing.
design:
  alpha: 0.05
  sides: 2
  power: 0.8
endpoint:
  method: two-means
  difference: 0.75
  sd: 0.85
  withdrawal: 0.2  # the share who give no outcome
expect:
  analytic.n: 56
