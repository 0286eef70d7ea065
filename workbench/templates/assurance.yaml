# The chance of success when the effect is uncertain, and the size for it
name: My trial, sized for its chance of success
design:
  alpha: 0.025
  sides: 1
  assurance: 0.8            # in place of power; or give power or n, and read the assurance
endpoint:
  method: two-means
  difference: 5
  sd: 15
prior:
  difference: {mean: 5, sd: 2}
  sd: {between: [12, 19]}   # the central 95%
simulation:
  replicates: auto
  seed: 1
