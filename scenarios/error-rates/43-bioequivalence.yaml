name: "Bioequivalence, at both limits"
design:
  alpha: 0.05
  sides: 1
  power: 0.8
endpoint:
  method: geometric-means
  ratio: 0.95
  cv: 0.3
  null_ratio: [0.8, 1.25]
simulation:
  replicates: auto
  seed: 1
sweep:
  endpoint.crossover: [true, false]
