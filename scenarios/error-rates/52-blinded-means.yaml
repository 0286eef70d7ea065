name: "Blinded re-estimation of an SD"
design:
  alpha: 0.025
  sides: 1
  power: 0.85
  reestimate: {blinded: true, most: 2.5}
endpoint: {method: two-means, difference: 0.4}
what_if:
  wrong: {sd: 1.3}
simulation:
  replicates: auto
  seed: 1
