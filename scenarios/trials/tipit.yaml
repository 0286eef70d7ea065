name: "TIPIT: a look at the SD, after which the size may grow"
source: "Ng and others, Trials 2008, PMC2335090"
description: >
  The trial plans 64 in each arm, and estimates the SD again after 30 infants. The paper enrols 150
  for a loss of a fifth, which would need 160.
  Assumed: the look is blinded, and the size may at most double.
design:
  alpha: 0.05
  sides: 2
  power: 0.8
  reestimate:
    blinded: true
    at: 30/128  # of the planned size
    most: 2
endpoint:
  method: two-means
  difference: 0.5  # the SD is 1 by default
expect:
  analytic.n1: 64
