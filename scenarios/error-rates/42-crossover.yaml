name: "A crossover trial"
design:
  power: 0.9
endpoint:
  method: crossover-means
  difference: 0.6
  within_sd: 1
simulation:
  replicates: auto
  seed: 1
