name: "Two means, adjusted for a baseline"
design:
  power: 0.9
  efficacy: spend-obrien-fleming
endpoint:
  method: two-means
  difference: 0.2
  baseline_correlation: 0.6
simulation:
  replicates: auto
  seed: 1
sweep:
  design.looks: [1, 2]
