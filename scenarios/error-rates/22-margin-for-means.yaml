name: "Two means at a margin, with nominal p-values for bounds"
design:
  alpha: 0.025
  sides: 1
  power: 0.8
  allocation: 2
  looks: 3
  efficacy: {p: [0.001, 0.005, 0.022]}
endpoint:
  method: two-means
  difference: 0
  null_difference: -0.3
simulation:
  replicates: auto
  seed: 1
