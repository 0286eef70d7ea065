name: "A wide margin with few events"
description: >
  This is the PROFISCOV design of Stata's gsdesign usermethod. Under both hypotheses most events
  fall in the control arm, so they carry less information than Freedman's formula allows, and
  the power is below 90%.
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: [0.4, 1]
  efficacy: hwang-shih-decani(-4)
  futility: hwang-shih-decani(-4)
endpoint:
  method: logrank
  hazard_ratio: 0.4
  null_hazard_ratio: 0.7
  control_survival: 0.99
  withdrawal: 0.1
simulation:
  replicates: auto
  seed: 1
expect:
  verdict: differs
