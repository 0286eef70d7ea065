# The interim bounds that make the expected size least
name: My optimal trial
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: 3
  optimise: {h0: 1, h1: 1}      # or h0, h1 or max alone; n weighs the maximum size
  max_information_ratio: 1.15   # at most this many times the size of a one-look trial
endpoint:
  method: two-means
  difference: 4
  sd: 12
simulation:
  replicates: auto
  seed: 1
