name: "Fisher's exact test"
design:
  power: 0.9
endpoint:
  method: two-proportions
  test: fisher
  control_proportion: 0.3
  odds_ratio: 2.5
simulation:
  replicates: auto
  seed: 1
sweep:
  design.allocation: [1, 2]
