# An outcome in ordered categories, with proportional odds
name: My trial of an ordinal scale
design:
  alpha: 0.05
  power: 0.9                # of power, n and odds_ratio, leave out the one to solve for
endpoint:
  method: ordinal
  control_probabilities: [0.1, 0.2, 0.3, 0.25, 0.15]  # from worst to best
  odds_ratio: 1.6
simulation:
  replicates: auto
  seed: 1
