name: "Repeated measures with dropout"
design:
  power: 0.9
endpoint:
  method: repeated-means
  difference: 0.3
  visits: 4
  correlation: 0.6
  retention: [0.95, 0.9, 0.85, 0.8]
  baseline_correlation: 0.4
simulation:
  replicates: auto
  seed: 1
sweep:
  endpoint.contrast: [last, mean]
