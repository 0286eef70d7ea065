name: "Simon's designs"
design: {alpha: 0.05, sides: 1, power: 0.9, optimise: h0}
endpoint: {method: one-proportion, test: exact, null_proportion: 0.3, proportion: 0.5}
simulation:
  replicates: auto
  seed: 1
sweep:
  design.optimise: [h0, n]
