name: "Looks at event counts, no sooner and no later than given times"
description: >
  The first look is held back and the last brought forward, so each trial's bounds follow its events.
design:
  alpha: 0.025
  sides: 1
  n: 600
  looks: [0.5, 1]
  efficacy: spend-obrien-fleming
  futility: hwang-shih-decani(-4)
endpoint:
  method: survival
  control_median: 12
  hazard_ratio: 0.72
  accrual_duration: 16
  events: 440
  earliest_times: [22, null]
  latest_times: [null, 32]
simulation:
  replicates: auto
  seed: 1
sweep:
  endpoint.formula: [art, schoenfeld, lachin-foulkes, distant]
