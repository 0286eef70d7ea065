name: "The log-rank formulas"
description: >
  Freedman's formula is a little cautious, so its trials stop early slightly more often than it says.
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  efficacy: spend-obrien-fleming
endpoint:
  method: logrank
  hazard_ratio: 0.75
  control_survival: 0.4
simulation:
  replicates: auto
  seed: 1
sweep:
  design.looks: [1, 3]
  endpoint.formula: [freedman, schoenfeld]
