name: "Futility on the hazard ratio"
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  efficacy: spend-obrien-fleming
  futility: {hazard_ratio: [1.05, 0.95]}
endpoint:
  method: logrank
  hazard_ratio: 0.75
  control_survival: 0.4
  formula: schoenfeld
simulation:
  replicates: auto
  seed: 1
sweep:
  design.binding: [false, true]
