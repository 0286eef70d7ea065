name: "A mean and a response as co-primary endpoints"
design:
  alpha: 0.05
  sides: 2
  power: 0.85
  multiplicity: all
  correlation: 0.5
  efficacy: spend-obrien-fleming
endpoint:
  method: two-means
hypotheses:
  score:
    endpoint: {difference: 0.33}
  response:
    endpoint: {method: two-proportions, control_proportion: 0.35, proportion: 0.51}
simulation:
  replicates: auto
  seed: 1
sweep:
  design.looks: [1, 2]
