# A response rate against a fixed value, by the exact binomial test
name: My exact single-arm trial
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: 3
  efficacy: spend-obrien-fleming    # with n in place of power, it can be {count: [...]}
  futility: hwang-shih-decani(-2)
endpoint:
  method: one-proportion
  test: exact
  null_proportion: 0.2
  proportion: 0.4
simulation:
  replicates: auto
  seed: 1
