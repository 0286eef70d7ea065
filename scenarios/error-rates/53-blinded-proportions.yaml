name: "Blinded re-estimation of a response rate"
design:
  alpha: 0.025
  sides: 1
  power: 0.85
  reestimate: {blinded: true, most: 2.5}
endpoint: {method: two-proportions, control_proportion: 0.3, ratio: 0.75}
what_if:
  wrong: {control_proportion: 0.22}
simulation:
  replicates: auto
  seed: 1
