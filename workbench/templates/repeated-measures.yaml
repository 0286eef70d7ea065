# Two means at several visits, with dropout
name: My trial with repeated visits
design:
  alpha: 0.05
  power: 0.9
endpoint:
  method: repeated-means
  difference: 3                       # experimental minus control
  sd: 9                               # at each visit
  visits: 4                           # after randomisation
  correlation: 0.6                    # between neighbouring visits
  structure: exchangeable             # or autoregressive
  retention: [0.95, 0.9, 0.85, 0.8]   # the share still seen at each visit
  contrast: last                      # or the mean of the visits
  baseline_correlation: 0.5
simulation:
  replicates: auto
  seed: 1
