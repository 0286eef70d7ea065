# Several arms against one control, with arms dropped for futility
name: My multi-arm trial
design:
  alpha: 0.05               # familywise
  sides: 1
  power: 0.9
  looks: 2
  efficacy: triangular
  multiplicity: dunnett     # or bonferroni, or none
  stopping: separate        # or simultaneous: the first rejection ends the trial
  power_for: first          # or best, any or all
endpoint:
  method: two-means
  sd: 1
arms:                       # or a number of arms that are alike
  high: {difference: 0.545}
  medium: {difference: 0.178}
  low: {difference: 0.178}
simulation:
  replicates: auto
  seed: 1
