name: "One proportion, by the exact test"
description: >
  The trial whose normal approximation has twice the nominal type I error, above. The exact test
  holds alpha.
design:
  alpha: 0.05
  power: 0.9
  efficacy: pocock
endpoint:
  method: one-proportion
  test: exact
  null_proportion: 0.05
  proportion: 0.111
simulation:
  replicates: auto
  seed: 1
sweep:
  design.looks: [1, 3]
  design.sides: [1, 2]
