# Stopping by posterior chances, with the error rates that they give
name: My Bayesian trial
design:
  alpha: 0.025                    # The type I error is a result, and is compared with this.
  sides: 1
  power: 0.9
  looks: 3
  efficacy:
    posterior: 0.985              # or one for each look, or calibrated
    prior: {mean: 0, sd: 2}       # of the difference; flat if left out
  futility:
    predictive_power: [0.05, 0.1]
endpoint:
  method: two-means
  difference: 2.5
  sd: 10
simulation:
  replicates: auto
  seed: 1
