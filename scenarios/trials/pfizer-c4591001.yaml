name: "Pfizer C4591001: a vaccine trial with a Bayesian rule"
source: "Polack and others, N Engl J Med 2020;383:2603–15. The figures are from a public copy of Pfizer's protocol C4591001"
description: >
  The trial must show a vaccine efficacy above 30%, and has five looks, the last at 164 cases.
  The protocol gives the chance of stopping at each look, here for efficacies of 30% (h0) and
  60% (h1).
  Assumed: futility does not bind, which leaves those chances as they are.
design:
  alpha: 0.025  # the rule fixes every bound, so the type I error is only compared with this
  sides: 1
  looks: [32, 62, 92, 120, 164]  # cases in both arms
  efficacy:
    posterior: [0.995, 0.995, 0.995, 0.995, 0.986]  # that the efficacy is above 30%
    prior: {beta: [0.700102, 1]}  # of the vaccine arm's share of the cases
  futility: {count: [15, 26, 35, null]}  # stop with at least this many; null skips a look
endpoint:
  method: vaccine
  vaccine_efficacy: 0.6
  null_vaccine_efficacy: 0.3
  events: 164  # the size, in cases
expect:
  exact.looks.reject_at_most: [6, 15, 25, 35, 53]
  exact.stopping.h0.efficacy: ["0.006", "0.003", "0.002", "0.002", "0.007"]
  exact.stopping.h1.efficacy: ["0.150", "0.160", "0.175", "0.160", "0.220"]
  exact.stopping.h0.futility.0: "0.315"
  exact.stopping.h0.futility.1: "0.231"
  exact.stopping.h0.futility.2: "0.239"
