- name: bioequivalence in a crossover
  origin: PowerTOST's sampleN.TOST
  scenario:
    design: {alpha: 0.05, sides: 1}
    endpoint: {method: geometric-means, crossover: true, ratio: 0.95, cv: 30%, null_ratio: [0.8, 1.25]}
  expect: {analytic.n: 40, analytic.power: "0.81585"}

- name: bioequivalence with twelve patients
  origin: PowerTOST's power.TOST
  scenario:
    design: {alpha: 0.05, sides: 1, n: 12}
    endpoint: {method: geometric-means, crossover: true, ratio: 0.95, cv: 0.3, null_ratio: [0.8, 1.25]}
  expect: {analytic.power: "0.14847"}

- name: bioequivalence with unequal sequences
  origin: PowerTOST's power.TOST
  scenario:
    design: {alpha: 0.05, sides: 1, n: 15}
    endpoint: {method: geometric-means, crossover: true, ratio: 0.95, cv: 0.25, null_ratio: [0.8, 1.25]}
  expect: {analytic.power: "0.4581"}

- name: four visits with dropout
  origin: longpower's power.mmrm
  scenario:
    design: {rounding: none}
    endpoint: {method: repeated-means, difference: 0.5, visits: 4, correlation: 0.25, retention: [1, 0.9, 0.8, 0.7], known_sd: true}
  expect: {analytic.n1: "86.99"}

- name: Fisher's test with unequal arms
  origin: the R package Exact
  scenario:
    design: {n1: 40, n2: 20}
    endpoint: {method: two-proportions, test: fisher, control_proportion: 0.4, proportion: 0.1}
  expect: {analytic.power: "0.671676"}

- name: Fisher's test at a p-value of just alpha
  origin: by hand; only 0 of 3 against 3 of 3 rejects, with p = 1/20
  scenario:
    design: {sides: 1, n: 6}
    endpoint: {method: two-proportions, test: fisher, control_proportion: 0.1, proportion: 0.9}
  expect: {analytic.power: "0.531441", analytic.alpha: "0.000729"}

- name: two co-primary means
  origin: the R package twoCoprimary
  scenario:
    design: {alpha: 0.025, sides: 1, multiplicity: all, correlation: 0.5}
    endpoint: {method: two-means, difference: 0.2, known_sd: true}
    hypotheses: {a: {}, b: {}}
  expect: {analytic.n: 980, analytic.power: "0.8006"}

- name: three arms with two sides
  origin: Dunnett's (1964) table, at infinite degrees of freedom
  scenario:
    design: {sides: 2}
    arms: 3
  expect: {analytic.looks.efficacy.0: "2.35"}

- name: arms that leave their side unsaid
  origin: Dunnett's (1955) table
  scenario:
    arms: 3
  expect: {analytic.looks.efficacy.0: "2.06"}
  warns: is one-sided here

- name: a rank test that cannot reject
  origin: by hand; the least two-sided p-value of 3 against 3 is 0.1
  scenario:
    design: {n: 6}
    endpoint: {method: two-means, difference: 4, test: wilcoxon}
  expect: {real.power: 0}
  warns: the real power

- name: a CV that may be a percentage
  origin: by hand
  scenario:
    design: {n: 100}
    endpoint: {method: geometric-means, ratio: 2, cv: 30}
  expect: {analytic.n: 100}
  warns: write 30%

- name: equivalence beyond its limits
  scenario:
    design: {sides: 1}
    endpoint: {method: two-means, difference: 0.5, null_difference: [-0.4, 0.4]}
  refused: must lie between -0.4 and 0.4

- name: equivalence with two sides
  scenario:
    endpoint: {method: two-means, difference: 0.5, null_difference: [-1, 1]}
  refused: each of its two one-sided tests

- name: equivalence with a second look
  scenario:
    design: {sides: 1, looks: 2}
    endpoint: {method: two-means, difference: 0.5, null_difference: [-1, 1]}
  refused: has one look

- name: equivalence with arms
  scenario:
    design: {sides: 1}
    endpoint: {method: two-means, difference: 0.5, null_difference: [-1, 1]}
    arms: 2
  refused: equivalence has two

- name: equivalence in clusters
  scenario:
    design: {sides: 1}
    endpoint: {method: two-means, difference: 0.5, null_difference: [-1, 1]}
    clusters: {size: 5, icc: 0.1}
  refused: no test of equivalence

- name: limits in the wrong order
  scenario:
    design: {sides: 1}
    endpoint: {method: two-means, difference: 0.5, null_difference: [1, -1]}
  refused: a lower and an upper limit

- name: a design effect that is simulated
  scenario:
    endpoint: {method: two-means, difference: 0.5, design_effect: 2}
    simulation: true
  refused: has no model

- name: a design effect beside clusters
  scenario:
    endpoint: {method: two-means, difference: 0.5, design_effect: 2}
    clusters: {size: 5, icc: 0.1}
  refused: their own design effect

- name: a baseline in clusters
  scenario:
    endpoint: {method: two-means, difference: 0.5, baseline_correlation: 0.5}
    clusters: {size: 5, icc: 0.1}
  refused: a period of their layout

- name: a baseline that only the truth has
  scenario:
    endpoint: {method: two-means, difference: 0.5, sd: 1}
    simulation: {truth: {baseline_correlation: 0.5}}
  refused: would change the test

- name: Fisher's test with looks
  scenario:
    design: {looks: 2}
    endpoint: {method: two-proportions, test: fisher, control_proportion: 0.2, proportion: 0.4}
  refused: has one look

- name: Fisher's test of a huge trial
  scenario:
    endpoint: {method: two-proportions, test: fisher, control_proportion: 0.2, proportion: 0.201}
  refused: up to 10,000 patients in an arm

- name: retention that rises
  scenario:
    endpoint: {method: repeated-means, difference: 0.5, visits: 3, correlation: 0.5, retention: [0.1, 0.2, 0.3]}
  refused: not the share lost

- name: visits that cannot be so opposed
  scenario:
    endpoint: {method: repeated-means, difference: 0.5, visits: 3, correlation: -0.6}
  refused: no data can have -0.6

- name: a baseline that explains too much
  scenario:
    endpoint: {method: repeated-means, difference: 0.5, visits: 3, correlation: 0.1, baseline_correlation: 0.7}
  refused: allow less than 0.632

- name: a crossover with an allocation
  scenario:
    design: {allocation: 2}
    endpoint: {method: crossover-means, difference: 1, within_sd: 1}
  refused: both treatments

- name: two kinds of exposure
  scenario:
    endpoint: {method: two-rates, control_rate: 1, rate_ratio: 0.7, exposure: 1, accrual_duration: 1, follow_up: 1}
  refused: contradicts exposure

- name: a co-primary endpoint with its own alpha
  scenario:
    design: {multiplicity: all}
    endpoint: {method: two-means, difference: 0.5, sd: 1}
    hypotheses: {a: {alpha: 0.01}, b: {}}
  refused: is for a graph

- name: two-sided arms with binding futility
  scenario:
    design: {sides: 2, efficacy: triangular}
    arms: 2
  refused: dropped on one side only
