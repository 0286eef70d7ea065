# Two formulations, with a ratio between two limits
name: My bioequivalence trial
design:
  alpha: 0.05               # for each one-sided test: a 90% interval
  sides: 1
  power: 0.9
endpoint:
  method: geometric-means
  crossover: true           # false for parallel arms
  ratio: 0.95               # test over reference
  cv: 25%                   # within patients, in a crossover
  null_ratio: [0.8, 1.25]   # the limits of equivalence
simulation:
  replicates: auto
  seed: 1
