# A response rate against a fixed value, with exact error rates
name: My single-arm trial
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: 2
  efficacy: spend-obrien-fleming
endpoint:
  method: one-proportion
  null_proportion: 0.2
  proportion: 0.35
simulation:
  replicates: auto
  seed: 1
  repair: true              # the bounds and the size that hold exactly, not just approximately
