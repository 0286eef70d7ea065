name: "One mean"
design:
  power: 0.9
  efficacy: spend-obrien-fleming
endpoint:
  method: one-mean
  mean: 0.3
simulation:
  seed: 1
  replicates: 400000
sweep:
  design.looks: [1, 3]
  endpoint.known_sd: [false, true]
