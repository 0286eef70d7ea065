name: "The distant formula: margins, with unequal arms"
description: >
  This grid holds the formula's power to within 0.02. Some of its trials have only 30 events, and with
  unequal arms the log-rank test itself then misses its level, so the band for that is wide.
design:
  alpha: 0.025
  sides: 1
  power: 0.85
endpoint:
  method: survival
  formula: distant
  accrual_duration: 12
  duration: 30
simulation:
  replicates: auto
  seed: 1
  tolerance: {power: 0.02, alpha: 0.9}
sweep:
  endpoint.null_hazard_ratio: [1.3, 1.8]
  endpoint.hazard_ratio: [0.8, 1]
  endpoint.control_hazard: [0.008, 0.06]
  design.allocation: [0.5, 1, 2, 3]
