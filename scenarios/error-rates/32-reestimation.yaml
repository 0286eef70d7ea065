name: Re-estimation, by both tests
description: >
  Trials with a weak interim result grow fourfold here. The conventional test then inflates the
  type I error, and the formula says by how much.
design:
  alpha: 0.025
  sides: 1
  n: 200
  looks: [160, 200]
  efficacy: none
  reestimate: {promising: [0.001, 0.3], target: 1, most: 4}
endpoint: {method: two-means, difference: 0.3}
simulation:
  replicates: auto
  seed: 1
sweep:
  design.reestimate.test: [weighted, conventional]
