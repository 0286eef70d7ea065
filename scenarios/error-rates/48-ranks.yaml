name: "Wilcoxon's rank-sum test"
design:
  power: 0.9
  efficacy: spend-obrien-fleming
endpoint:
  method: two-means
  difference: 0.2
  test: wilcoxon
simulation:
  replicates: auto
  seed: 1
sweep:
  design.looks: [1, 2]
