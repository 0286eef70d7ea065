name: "Posterior thresholds, stated and calibrated"
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: 3
  futility: {predictive_power: [0.05, 0.1]}
endpoint:
  method: logrank
  formula: distant
  hazard_ratio: 0.78
simulation:
  replicates: auto
  seed: 1
sweep:
  design.efficacy:
    - {posterior: 0.99}
    - {posterior: calibrated, prior: {median: 1, sd: 0.2}}
