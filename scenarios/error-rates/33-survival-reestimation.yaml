name: Re-estimation of events and patients
design:
  alpha: 0.025
  sides: 1
  n: 450
  looks: 2
  efficacy: spend-obrien-fleming
  reestimate: {promising: [0.3, 0.9], most: 1.5}
endpoint: {method: survival, hazard_ratio: 0.77, control_median: 5, accrual_duration: 24, events: 376}
simulation:
  replicates: auto
  seed: 1
sweep:
  design.reestimate.target: [0.9, 1]
