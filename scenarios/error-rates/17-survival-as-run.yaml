name: "Survival trials with strata, Weibull curves, a cure, switching and limited follow-up"
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  efficacy: spend-obrien-fleming
endpoint:
  method: survival
  hazard_ratio: {0: 0.85, 3: 0.65}
  strata:
    good: {share: 0.4, control_median: 18, shape: 1.3, cure: 0.15}
    poor: {share: 0.6, control_median: 8}
  dropout: {12: 0.05}
  crossover: {24: 0.2}
  discontinuation: {12: 0.05}
  max_follow_up: 30
  accrual_duration: 15
  duration: 40
simulation:
  replicates: auto
  seed: 1
sweep:
  design.looks: [1, 2]
  endpoint.tests: [logrank, modestly-weighted(6)]
