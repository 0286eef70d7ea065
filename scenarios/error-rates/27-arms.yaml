name: "Three arms against one control"
design:
  alpha: 0.025
  power: 0.9
  looks: 3
endpoint:
  method: two-means
arms:
  high: {difference: 0.35}
  medium: {difference: 0.25}
  low: {difference: 0.1}
simulation:
  replicates: auto
  seed: 1
sweep:
  design.efficacy: [triangular, spend-obrien-fleming]
  design.stopping: [separate, simultaneous]
