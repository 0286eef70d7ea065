name: "Pirfenidone, tablet against capsule: bioequivalence"
source: "Pan and others, Adv Ther 2017, PMC5599448"
description: >
  Two one-sided tests must put the ratio between 0.8 and 1.25. The paper needs 36 who finish, and we
  need 34. Its four sequences take a multiple of four, and 36 is the next.
  Assumed: two periods stand for its four.
design:
  alpha: 0.05  # for each of the two tests
  sides: 1
  power: 0.85
endpoint:
  method: geometric-means
  crossover: true
  ratio: 0.95
  cv: 0.26
  null_ratio: [0.8, 1.25]
expect:
  analytic.n: {value: 36, within: 2}  # one patient in each sequence
