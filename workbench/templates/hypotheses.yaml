# Several hypotheses that pass alpha on; each lays its own keys over design and endpoint
name: My trial of progression and survival
design:
  alpha: 0.025              # one-sided, and familywise
  n: 600
  allocation: 2
  efficacy: spend-obrien-fleming
endpoint:
  method: survival
  time_unit: months
  accrual_duration: 12
  hazard_ratio: 0.7
hypotheses:
  PFS:
    alpha: 0.0095
    passes: {OS: 1}         # where its alpha goes if it is rejected
    design: {looks: [370, 468]}
    endpoint: {control_median: 6.5, events: 468}
  OS:
    alpha: 0.0155
    passes: {PFS: 1}
    design: {looks: [240, 332, 416]}
    endpoint: {control_median: 13, events: 416}
simulation:
  replicates: auto
  seed: 1
  correlation: 0.6          # of a patient's two times
