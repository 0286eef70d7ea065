# One mean against a fixed value
name: My one-sample study
design:
  alpha: 0.05
  power: 0.9                # of power, n and mean, leave out the one to solve for
endpoint:
  method: one-mean
  null_mean: 10
  mean: 13                  # or difference: 3
  sd: 12
  known_sd: false           # true gives a z test
simulation:
  replicates: auto
  seed: 1
