name: "Vaccine trials, by the exact split of cases"
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: 3
  efficacy: spend-obrien-fleming
  futility: hwang-shih-decani(-2)
endpoint:
  method: vaccine
  vaccine_efficacy: 0.7
  null_vaccine_efficacy: 0.3
simulation:
  replicates: auto
  seed: 1
sweep:
  design.allocation: [1, 3]
  design.binding: [false, true]
