# Clusters that change from control to the treatment in turn
name: My stepped-wedge trial
design:
  alpha: 0.05
  power: 0.8
endpoint:
  method: two-means         # or two-proportions, or two-rates
  difference: 0.2
  sd: 1
clusters:                   # the count is solved for
  layout: stepped-wedge     # or baseline, crossover, or rows such as [[0, 1, 1], [0, null, 1]]
  steps: 4                  # and so five periods
  size: 20                  # patients in each cluster, in each period
  icc: 0.05
  autocorrelation: 0.8      # of a cluster's true value between periods
  # patient_autocorrelation: 0.5   # if the same patients are seen in every period
simulation:
  replicates: auto
  seed: 1
