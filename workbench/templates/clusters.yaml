# Practices, villages or wards are randomised, and not patients
name: My cluster-randomised trial
design:
  alpha: 0.05
  power: 0.8
endpoint:
  method: two-proportions   # or two-means, or two-rates
  control_proportion: 0.3
  proportion: 0.2
clusters:                   # leave out count or size, and it is solved for
  size: 50                  # patients in each, on average
  size_cv: 0.2              # the SD of the sizes, over their mean
  icc: 0.05                 # or between_cv
  lost: 0                   # the share of whole clusters that leave
simulation:
  replicates: auto
  seed: 1
