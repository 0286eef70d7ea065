name: Optimal designs
design: {alpha: 0.025, sides: 1, power: 0.9, looks: 4, optimise: h0}
endpoint: {method: two-means, difference: 0.3}
simulation:
  replicates: auto
  seed: 1
sweep:
  design.optimise: [h0, h1, max]
  design.binding: [false, true]
