name: "Parallel clusters"
design:
  alpha: 0.05
  power: 0.9
  efficacy: spend-obrien-fleming
endpoint:
  method: two-means
  difference: 0.3
clusters:
  size: 20
  icc: 0.05
simulation:
  replicates: auto
  seed: 1
sweep:
  design.looks: [1, 2]
  clusters.matched: [false, true]
