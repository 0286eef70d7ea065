# Each patient has both treatments, in two periods
name: My crossover trial
design:
  alpha: 0.05
  power: 0.9
endpoint:
  method: crossover-means
  difference: 4             # experimental minus control
  within_sd: 6              # or difference_sd, which is √2 times it
  withdrawal: 10%           # those who do not finish both periods
simulation:
  replicates: auto
  seed: 1
