name: "Ordered categories, by Wilcoxon's test"
design:
  alpha: 0.05
  power: 0.9
  efficacy: spend-obrien-fleming
endpoint:
  method: ordinal
  control_probabilities: [0.1, 0.2, 0.3, 0.25, 0.15]
  odds_ratio: 1.5
simulation:
  replicates: auto
  seed: 1
sweep:
  design.looks: [1, 3]
