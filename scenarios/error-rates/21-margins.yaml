name: "Two proportions at a margin, by the score and Wald tests, with withdrawal"
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  efficacy: spend-obrien-fleming
endpoint:
  method: two-proportions
  control_proportion: 0.6
  proportion: 0.6
  null_difference: -0.08
  withdrawal: 0.1
simulation:
  replicates: auto
  seed: 1
sweep:
  design.looks: [1, 3]
  endpoint.test: [score, wald]
