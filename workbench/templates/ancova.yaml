# Two means, adjusted for the value at baseline
name: My trial with a baseline
design:
  alpha: 0.05
  power: 0.9                  # of power, n and difference, leave out the one to solve for
endpoint:
  method: two-means
  difference: 5               # experimental minus control
  sd: 12                      # of the outcome itself, and not of its change
  baseline_correlation: 0.6   # of the outcome with its value at baseline
  withdrawal: 10%
simulation:
  replicates: auto
  seed: 1
