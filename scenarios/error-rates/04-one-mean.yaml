name: "One mean"
description: >
  With a t test, the first of three looks has few degrees of freedom and a high bound, so it
  stops about one trial in a hundred fewer than the normal theory says.
design:
  power: 0.9
  efficacy: spend-obrien-fleming
endpoint:
  method: one-mean
  mean: 0.3
simulation:
  replicates: auto
  seed: 1
sweep:
  design.looks: [1, 3]
  endpoint.known_sd: [false, true]
