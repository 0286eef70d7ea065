name: "Blinded re-estimation, for each of its endpoints"
design:
  alpha: 0.025
  sides: 1
  power: 0.85
  reestimate: {blinded: true, most: 2.5}
simulation:
  replicates: auto
  seed: 1
sweep:
  endpoint:
    - {method: two-means, difference: 0.4}
    - {method: two-proportions, control_proportion: 0.3, ratio: 0.75}
    - {method: two-rates, control_rate: 1.5, rate_ratio: 0.8, dispersion: 0.5}
