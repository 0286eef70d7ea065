# Simon's two-stage design for a response rate
name: My phase II trial
design:
  alpha: 0.05
  sides: 1
  power: 0.8
  optimise: h0              # n is the minimax design, and {h0: 0.86, n: 0.14} one between
endpoint:
  method: one-proportion
  test: exact
  null_proportion: 0.2
  proportion: 0.4
simulation:
  replicates: auto
  seed: 1
