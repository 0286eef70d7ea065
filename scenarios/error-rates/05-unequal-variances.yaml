name: "Two means with unequal variances and arms"
design:
  power: 0.9
  allocation: 2
  efficacy: spend-obrien-fleming
endpoint:
  method: two-means
  difference: 0.5
  experimental_sd: 2
simulation:
  replicates: auto
  seed: 1
sweep:
  design.looks: [1, 3]
  endpoint.known_sd: [false, true]
