name: Small alphas
description: As they are once alpha is shared among hypotheses, and far beyond.
design: {sides: 1, power: 0.9, looks: 2, efficacy: spend-obrien-fleming}
endpoint: {method: survival, control_median: 14, hazard_ratio: 0.75, accrual_duration: 24, duration: 42}
simulation:
  replicates: auto
  seed: 1
sweep:
  design.alpha: [0.005, 0.0005, 0.000001]
