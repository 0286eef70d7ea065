name: "Blinded re-estimation of a rate and a dispersion"
design:
  alpha: 0.025
  sides: 1
  power: 0.85
  reestimate: {blinded: true, most: 2.5}
endpoint: {method: two-rates, control_rate: 1.5, rate_ratio: 0.8, dispersion: 0.5}
what_if:
  wrong: {control_rate: 1}
simulation:
  replicates: auto
  seed: 1
