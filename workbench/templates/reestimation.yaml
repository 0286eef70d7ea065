# A trial that grows if its interim result is promising
name: My adaptive trial
design:
  alpha: 0.025
  sides: 1
  power: 0.8                # of the trial as planned
  looks: 2
  efficacy: spend-obrien-fleming
  reestimate:
    promising: [0.3, 0.9]   # the conditional powers at which it grows
    target: 0.9             # the conditional power to reach
    most: 2                 # times the planned size
    test: weighted          # which keeps alpha; or conventional
endpoint:
  method: two-means
  difference: 2
  sd: 7.5
simulation:
  replicates: auto
  seed: 1
