name: "Poisson and negative binomial counts"
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  efficacy: spend-obrien-fleming
endpoint:
  method: two-rates
  control_rate: 1.2
  rate_ratio: 0.8
simulation:
  replicates: auto
  seed: 1
sweep:
  design.looks: [1, 3]
  endpoint.dispersion: [0, 0.7]
