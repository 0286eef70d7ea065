name: "Progression in everyone, and death in everyone and in a subgroup"
design:
  alpha: 0.025
  n: 600
  efficacy: spend-obrien-fleming
endpoint:
  method: survival
  accrual_duration: 15
  control_median: 12
  strata:
    positive: {share: 0.6, hazard_ratio: 0.7}
    negative: {share: 0.4, hazard_ratio: 0.9}
hypotheses:
  progression:
    alpha: 0.005
    passes: {subgroup: 1}
    endpoint: {control_median: 6, events: 480}
  subgroup:
    alpha: 0.02
    passes: {everyone: 0.5, progression: 0.5}
    outcome: death
    population: [positive]
    endpoint: {events: 240}
  everyone:
    alpha: 0
    passes: {progression: 1}
    outcome: death
    endpoint: {events: 420}
simulation:
  replicates: auto
  seed: 1
  correlation: 0.6
