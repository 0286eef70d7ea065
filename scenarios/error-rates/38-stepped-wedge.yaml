name: "A stepped wedge of 24 clusters"
endpoint:
  method: two-means
  difference: 0.25
clusters:
  count: 24
  size: 15
  icc: 0.05
  layout: stepped-wedge
  steps: 4
  autocorrelation: 0.8
simulation:
  replicates: auto
  seed: 1
