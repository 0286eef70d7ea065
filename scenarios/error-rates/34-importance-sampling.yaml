name: Importance sampling, against a long plain run
description: >
  Every survival test, with both tails and two looks, at a small alpha. The expected figures are
  those of 4,000,000 plain null trials, with another seed. So far into the tails, the weighted and
  Kaplan–Meier tests of 300 patients are up to a fifth off their nominal level.
design: {alpha: 0.002, n: 300, looks: 2, efficacy: spend-pocock}
endpoint:
  method: survival
  control_median: 10
  hazard_ratio: 0.6
  accrual_duration: 6
  duration: 36
  tests: [logrank, "fleming-harrington(0, 1)", maxcombo, combined, rmst(9), milestone(9), modestly-weighted(9)]
simulation:
  replicates: auto
  seed: 1
expect:
  verdict: differs
  simulated.h0.stopping.efficacy.0.estimate: {value: 0.001257, replicates: 4000000}
  simulated.h0.stopping.efficacy.1.estimate: {value: 0.000791, replicates: 4000000}
  simulated.h0.logrank.reject.estimate: {value: 0.002047, replicates: 4000000}
  simulated.h0.fleming_harrington.reject.estimate: {value: 0.002267, replicates: 4000000}
  simulated.h0.maxcombo.reject.estimate: {value: 0.00204, replicates: 4000000}
  simulated.h0.combined.reject.estimate: {value: 0.001767, replicates: 4000000}
  simulated.h0.rmst.reject.estimate: {value: 0.001621, replicates: 4000000}
  simulated.h0.milestone.reject.estimate: {value: 0.002429, replicates: 4000000}
  simulated.h0.modestly_weighted.reject.estimate: {value: 0.002181, replicates: 4000000}
