name: "Two proportions"
description: >
  A continuity correction makes the test conservative: valid, but below its nominal alpha. The
  type I error that is printed allows for that.
design:
  power: 0.9
  efficacy: spend-obrien-fleming
endpoint:
  method: two-proportions
  control_proportion: 0.3
  proportion: 0.4
simulation:
  replicates: auto
  seed: 1
sweep:
  design.looks: [1, 3]
  endpoint.continuity: [false, true]
