name: Boundary families against expected size
description: Bounds that stop early more readily save patients on average, but raise the maximum.
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: 4
endpoint:
  method: two-means
  difference: 5
  sd: 20
sweep:
  design.efficacy:
    - haybittle-peto
    - spend-obrien-fleming
    - hwang-shih-decani(-2)
    - wang-tsiatis(0.25)
    - pocock
    - pampallona-tsiatis(0)
    - triangular
