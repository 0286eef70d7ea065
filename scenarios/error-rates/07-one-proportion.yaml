name: "One proportion, as planned and repaired"
description: >
  This is the first example of Stata's gsdesign oneproportion. A binomial with a mean of 5
  responders is skewed, and the real type I error is twice the nominal. The repaired trial holds
  it, with a few more patients.
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  efficacy: pocock
endpoint:
  method: one-proportion
  null_proportion: 0.05
  proportion: 0.111
simulation:
  replicates: auto
  seed: 1
sweep:
  simulation.repair: [false, true]
expect:
  rows.0.verdict: differs
