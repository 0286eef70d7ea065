# A size that is found again from the pooled data, with no unblinding
name: My trial, with its SD checked on the way
design:
  alpha: 0.05
  sides: 2
  power: 0.9
  reestimate:
    blinded: true
    at: 0.5               # after this share of the planned patients
    most: 2               # times the planned size; least is 1 unless stated
endpoint:
  method: two-means       # or two-proportions, or two-rates
  difference: 5
  sd: 12
what_if:
  noisy: {sd: 15}
# At the look, add: observed: {n: [124], pooled_sd: 14.2}
simulation:
  replicates: auto
  seed: 1
