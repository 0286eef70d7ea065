# A vaccine trial, by the exact split of cases between the arms
name: My vaccine trial
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: [0.5, 0.75, 1]
  efficacy: spend-obrien-fleming
endpoint:
  method: vaccine
  vaccine_efficacy: 0.6
  null_vaccine_efficacy: 0.3
  attack_rate: 0.01         # the share of controls who become cases; it gives the participants
  withdrawal: 0.1
simulation:
  replicates: auto
  seed: 1
