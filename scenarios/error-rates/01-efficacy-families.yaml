name: "Every efficacy family"
description: >
  A two-sample t test with three looks.
design:
  power: 0.9
  looks: 3
endpoint:
  method: two-means
  difference: 0.25
  sd: 1
simulation:
  replicates: auto
  seed: 1
sweep:
  design.sides: [1, 2]
  design.efficacy:
    - obrien-fleming
    - pocock
    - wang-tsiatis(0.25)
    - spend-obrien-fleming
    - spend-pocock
    - kim-demets(2)
    - hwang-shih-decani(-4)
    - {spend: [0.001, 0.01, 0.05]}
    - haybittle-peto
    - {z: [null, 2.8]}
    - pampallona-tsiatis(0)
    - triangular
