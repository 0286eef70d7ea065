# Faults of the kinds that users of other programs have reported.

- name: Simon's design, given only the final total
  origin: binomial sums in SciPy over the design that stops at 3 of 13 and rejects at 13 of 43
  scenario:
    design: {alpha: 0.05, sides: 1, power: 0.8, optimise: h0}
    endpoint: {method: one-proportion, test: exact, null_proportion: 0.2, proportion: 0.4}
    observed: {n: [43], count: [13]}
  expect: {monitoring.decision: reject, monitoring.p: '0.04958'}

- name: an exact design spends no alpha at its second look
  origin: binomial recursion in SciPy, with no stop at the second look
  scenario:
    design: {alpha: 0.025, sides: 1, looks: 3, efficacy: {spend: [0.012, 0.012, 0.025]}}
    endpoint: {method: vaccine, vaccine_efficacy: 0.7, null_vaccine_efficacy: 0.3, events: 75}
  expect: {exact.looks.reject_at_most: [4, null, 21], exact.alpha: '0.01799'}

- name: an exact design spends no beta at its second look
  origin: a look that spends nothing has no bound, as in a normal design
  scenario:
    design: {alpha: 0.025, sides: 1, power: 0.9, looks: 3, efficacy: spend-obrien-fleming, futility: {spend: [0.03, 0.03, 0.1]}}
    endpoint: {method: vaccine, vaccine_efficacy: 0.7, null_vaccine_efficacy: 0.3}
  expect:
    exact.looks.futility_from.1: null
    exact.stopping.h1.futility.1: {value: 0.0, within: 1.0e-12}
    exact.power: {value: 0.92, within: 0.02}

- name: an edge of 1e-12 is the only way out of a pair of hypotheses
  origin: the graph updated in exact fractions
  scenario:
    design: {alpha: 0.025, sides: 1, n: 400}
    endpoint: {method: two-means, difference: 0.3, known_sd: true}
    hypotheses:
      h1: {alpha: 0.0125, passes: {h3: 1.0}, observed: {n: [400], z: [2.04]}}
      h2: {alpha: 0.0125, passes: {h4: 1.0}, observed: {n: [400], z: [3.1]}}
      h3: {alpha: 0.0, passes: {h4: 1.0}, observed: {n: [400], z: [2.7]}}
      h4: {alpha: 0.0, passes: {h1: 1.0e-12, h3: 0.999999999999}, observed: {n: [400], z: [2.9]}}
  expect:
    hypotheses.h1.monitoring.adjusted_p: {value: 0.020675, within: 2.0e-05}
    hypotheses.h2.monitoring.adjusted_p: {value: 0.001935, within: 2.0e-05}
    hypotheses.h3.monitoring.adjusted_p: {value: 0.006934, within: 2.0e-05}
    hypotheses.h4.monitoring.adjusted_p: {value: 0.003732, within: 2.0e-05}

- name: edges of 1e-14 pass all the alpha on to a second family
  origin: the graph updated in exact fractions
  scenario:
    design: {alpha: 0.025, sides: 1, n: 400}
    endpoint: {method: two-means, difference: 0.3, known_sd: true}
    hypotheses:
      h1: {alpha: 0.0125, passes: {h2: 0.99999999999999, h3: 1.0e-14}, observed: {n: [400], z: [3.1]}}
      h2: {alpha: 0.0125, passes: {h1: 0.99999999999999, h4: 1.0e-14}, observed: {n: [400], z: [2.7]}}
      h3: {alpha: 0.0, passes: {h4: 1.0}, observed: {n: [400], z: [2.4]}}
      h4: {alpha: 0.0, passes: {h3: 1.0}, observed: {n: [400], z: [2.05]}}
  expect:
    hypotheses.h1.monitoring.adjusted_p: {value: 0.001935, within: 2.0e-05}
    hypotheses.h2.monitoring.adjusted_p: {value: 0.003467, within: 2.0e-05}
    hypotheses.h3.monitoring.adjusted_p: {value: 0.016395, within: 2.0e-05}
    hypotheses.h4.monitoring.adjusted_p: {value: 0.020182, within: 2.0e-05}

- name: Holm's procedure for seven hypotheses with unequal weights
  origin: the graph updated in exact fractions
  scenario:
    design: {alpha: 0.025, sides: 1, n: 400}
    endpoint: {method: two-means, difference: 0.3, known_sd: true}
    hypotheses:
      h1: {alpha: 0.0075, passes: {h2: 2/7, h3: 3/14, h4: 6/35, h5: 1/7, h6: 4/35, h7: 1/14}, observed: {n: [400], z: [2.6]}}
      h2: {alpha: 0.005, passes: {h1: 0.375, h3: 0.1875, h4: 0.15, h5: 0.125, h6: 0.1, h7: 0.0625}, observed: {n: [400], z: [2.9]}}
      h3: {alpha: 0.00375, passes: {h1: 6/17, h2: 4/17, h4: 12/85, h5: 2/17, h6: 8/85, h7: 1/17}, observed: {n: [400], z: [2.2]}}
      h4: {alpha: 0.003, passes: {h1: 15/44, h2: 5/22, h3: 15/88, h5: 5/44, h6: 1/11, h7: 5/88}, observed: {n: [400], z: [2.75]}}
      h5: {alpha: 0.0025, passes: {h1: 1/3, h2: 2/9, h3: 1/6, h4: 2/15, h6: 4/45, h7: 1/18}, observed: {n: [400], z: [1.5]}}
      h6: {alpha: 0.002, passes: {h1: 15/46, h2: 5/23, h3: 15/92, h4: 3/23, h5: 5/46, h7: 5/92}, observed: {n: [400], z: [2.5]}}
      h7: {alpha: 0.00125, passes: {h1: 6/19, h2: 4/19, h3: 3/19, h4: 12/95, h5: 2/19, h6: 8/95}, observed: {n: [400], z: [3.1]}}
  expect:
    hypotheses.h1.monitoring.adjusted_p: {value: 0.01243, within: 2.0e-05}
    hypotheses.h2.monitoring.adjusted_p: {value: 0.009329, within: 2.0e-05}
    hypotheses.h3.monitoring.adjusted_p: {value: 0.025615, within: 2.0e-05}
    hypotheses.h4.monitoring.adjusted_p: {value: 0.01243, within: 2.0e-05}
    hypotheses.h5.monitoring.adjusted_p: {value: 0.066807, within: 2.0e-05}
    hypotheses.h6.monitoring.adjusted_p: {value: 0.025615, within: 2.0e-05}
    hypotheses.h7.monitoring.adjusted_p: {value: 0.01243, within: 2.0e-05}

- name: three doses by three endpoints
  origin: the graph updated in exact fractions
  scenario:
    design: {alpha: 0.025, sides: 1, n: 400}
    endpoint: {method: two-means, difference: 0.3, known_sd: true}
    hypotheses:
      high_first: {alpha: 0.0125, passes: {middle_first: 0.25, low_first: 0.25, high_second: 0.5}, observed: {n: [400], z: [3.3]}}
      middle_first: {alpha: 0.0075, passes: {high_first: 0.25, low_first: 0.25, middle_second: 0.5}, observed: {n: [400], z: [2.8]}}
      low_first: {alpha: 0.005, passes: {high_first: 0.25, middle_first: 0.25, low_second: 0.5}, observed: {n: [400], z: [2.5]}}
      high_second: {alpha: 0.0, passes: {middle_second: 0.25, low_second: 0.25, high_third: 0.5}, observed: {n: [400], z: [2.9]}}
      middle_second: {alpha: 0.0, passes: {high_second: 0.25, low_second: 0.25, middle_third: 0.5}, observed: {n: [400], z: [2.6]}}
      low_second: {alpha: 0.0, passes: {high_second: 0.25, middle_second: 0.25, low_third: 0.5}, observed: {n: [400], z: [1.7]}}
      high_third: {alpha: 0.0, passes: {middle_first: 0.5, low_first: 0.5}, observed: {n: [400], z: [2.7]}}
      middle_third: {alpha: 0.0, passes: {high_first: 0.5, low_first: 0.5}, observed: {n: [400], z: [2.2]}}
      low_third: {alpha: 0.0, passes: {high_first: 0.5, middle_first: 0.5}, observed: {n: [400], z: [2.4]}}
  expect:
    hypotheses.high_first.monitoring.adjusted_p: {value: 0.000967, within: 2.0e-05}
    hypotheses.middle_first.monitoring.adjusted_p: {value: 0.006012, within: 2.0e-05}
    hypotheses.low_first.monitoring.adjusted_p: {value: 0.013306, within: 2.0e-05}
    hypotheses.high_second.monitoring.adjusted_p: {value: 0.006084, within: 2.0e-05}
    hypotheses.middle_second.monitoring.adjusted_p: {value: 0.013306, within: 2.0e-05}
    hypotheses.low_second.monitoring.adjusted_p: {value: 0.04679, within: 2.0e-05}
    hypotheses.high_third.monitoring.adjusted_p: {value: 0.013543, within: 2.0e-05}
    hypotheses.middle_third.monitoring.adjusted_p: {value: 0.04679, within: 2.0e-05}
    hypotheses.low_third.monitoring.adjusted_p: {value: 0.04679, within: 2.0e-05}

- name: Hwang-Shih-de Cani spending with gamma 4
  origin: recursive quadrature in SciPy
  scenario:
    design: {alpha: 0.025, sides: 1, looks: [0.4, 0.7, 1], efficacy: hwang-shih-decani(4)}
  expect: {analytic.looks.efficacy: {value: [2.04709, 2.43315, 2.7276], within: 0.0001}}

- name: rounded shares of categories that add to 0.999
  origin: Whitehead's formula in SciPy, on the shares divided by their sum
  scenario:
    design: {alpha: 0.05, power: 0.9, rounding: none}
    endpoint: {method: ordinal, odds_ratio: 1.8, control_probabilities: [0.333, 0.333, 0.333]}
  expect: {analytic.n: {value: 414.58, within: 0.05}}
  warns: '0.999'

- name: rounded shares of categories that add to 1.01
  origin: Whitehead's formula in SciPy, on the shares divided by their sum
  scenario:
    design: {alpha: 0.05, power: 0.9, rounding: none}
    endpoint: {method: ordinal, odds_ratio: 1.8, control_probabilities: [0.17, 0.24, 0.33, 0.27]}
  expect: {analytic.n: {value: 397.93, within: 0.05}}
  warns: '1.01'

- name: shares of categories that add to 0.9 are still refused
  scenario:
    design: {alpha: 0.05, power: 0.9}
    endpoint: {method: ordinal, odds_ratio: 1.8, control_probabilities: [0.2, 0.3, 0.4]}
  refused: add to

- name: a spending function with one planned look, and two added
  origin: SciPy's recursion at the information reached
  scenario:
    design: {alpha: 0.025, sides: 1, looks: 1, efficacy: spend-obrien-fleming}
    endpoint: {method: logrank, formula: schoenfeld, hazard_ratio: 0.6, events: 120}
    observed: {events: [41, 86], z: [1.865, 2.51]}
  expect: {monitoring.efficacy: {value: [3.66068, 2.40613], within: 0.0005}, monitoring.decision: reject}

- name: a hypothesis of a graph falls below its futility bound
  origin: the observed z is below the stated bound, as in a single comparison
  scenario:
    design: {alpha: 0.025, n: 400}
    endpoint: {method: two-means, difference: 0.3, known_sd: true}
    hypotheses:
      a: {alpha: 0.015, passes: {b: 1}}
      b: {alpha: 0.01, passes: {a: 1}, design: {looks: 2, efficacy: spend-obrien-fleming, futility: {z: [0.5]}}, observed: {n: [200], z: [-0.4]}}
  expect: {hypotheses.b.monitoring.decision: futility, hypotheses.b.monitoring.rejected: false}

- name: a hypothesis of a graph has a look for futility alone
  origin: SciPy's recursion; the last bound is that of one look at each level
  scenario:
    design: {alpha: 0.025, n: 400}
    endpoint: {method: two-means, difference: 0.3, known_sd: true}
    hypotheses:
      a: {alpha: 0.015, passes: {b: 1}}
      b: {alpha: 0.01, passes: {a: 1}, design: {looks: 2, futility: {z: [0.5]}}}
  expect:
    hypotheses.b.levels.0.efficacy.1: {value: 2.326348, within: 0.0002}
    hypotheses.b.levels.1.efficacy.1: {value: 1.959964, within: 0.0002}
    hypotheses.b.levels.0.power: {value: 0.741708, within: 0.0002}

- name: three arms with twice the SD of control
  origin: SciPy's quadrature of Dunnett's integral at the null correlation 0.2000
  scenario:
    design: {alpha: 0.025, sides: 1, n: 400}
    endpoint: {method: two-means, difference: 0.6, sd: 1, experimental_sd: 2, known_sd: true}
    arms: 3
  expect: {analytic.looks.efficacy: {value: [2.38286], within: 0.001}}

- name: three arms of counts, with a margin that makes the null variances unequal
  origin: SciPy's quadrature of Dunnett's integral at the null correlation 0.2857
  scenario:
    design: {alpha: 0.025, sides: 1, n: 4000}
    endpoint: {method: two-rates, rate_ratio: 0.25, null_rate_ratio: 0.4, control_rate: 0.5}
    arms: 3
  expect: {analytic.looks.efficacy: {value: [2.37658], within: 0.001}}

- name: 260 events or month 30, whichever is later
  origin: quadrature in SciPy of the chance that the events are still short, from two binomial counts
  scenario:
    design: {alpha: 0.025, sides: 1, n: 300}
    endpoint: {method: survival, control_median: 6, hazard_ratio: 0.6, accrual_duration: 12, events: 260, earliest_times: [30]}
    simulation: {replicates: 100000, seed: 1}
  expect: {analytic.expected_duration.h1: {value: 30.56, within: 0.2}, verdict: agrees}

- name: beta spending with a delayed effect spends what it states
  origin: the spending function at the first share of events, by quadrature in SciPy
  scenario:
    design: {alpha: 0.025, sides: 1, power: 0.9, efficacy: spend-obrien-fleming, futility: hwang-shih-decani(-2)}
    endpoint: {method: survival, control_median: 12, hazard_ratio: {0: 1, 4: 0.6}, accrual_duration: 16, analysis_times: [14, 24, 36]}
  expect:
    analytic.stopping.h1.futility.0: {value: 0.016, within: 0.003}
    analytic.power: {value: 0.9, within: 0.003}
