name: "Arms of unequal sizes, with two sides"
design:
  alpha: 0.05
  sides: 2
  power: 0.9
  looks: 2
  efficacy: spend-obrien-fleming
endpoint:
  method: two-means
  difference: 0.35
arms:
  high: {allocation: 1}
  low: {allocation: 0.5}
simulation:
  replicates: auto
  seed: 1
