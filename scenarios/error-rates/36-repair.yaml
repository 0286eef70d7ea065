name: "Repaired: ordered categories with a strong effect"
description: >-
  The formula's power is too high here. Each repaired trial is held to the alpha and the power that
  were asked for, as an upper and a lower limit.
design:
  alpha: 0.05
  power: 0.9
  efficacy: spend-obrien-fleming
endpoint:
  method: ordinal
  odds_ratio: 5
  control_probabilities: [0.1, 0.15, 0.75]
simulation:
  repair: true
  seed: 1
sweep:
  design.looks: [1, 3]
  design.allocation: [1, 0.5]
