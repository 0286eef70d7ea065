name: "Ordered categories with a margin"
design:
  alpha: 0.025
  sides: 1
  power: 0.8
endpoint:
  method: ordinal
  control_probabilities: [0.2, 0.3, 0.3, 0.2]
  odds_ratio: 1
  null_odds_ratio: 0.7
simulation:
  replicates: auto
  seed: 1
