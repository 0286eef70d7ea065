# Counts of recurrent events, such as relapses
name: My trial of relapses
design:
  alpha: 0.05
  power: 0.9                # of power, n and rate_ratio, leave out the one to solve for
endpoint:
  method: two-rates
  control_rate: 1.2         # events per patient in a unit of time
  rate_ratio: 0.75
  exposure: 1.5             # how long each patient is followed
  dispersion: 0.6           # negative binomial; 0 is Poisson
  withdrawal: 0.1
simulation:
  replicates: auto
  seed: 1
