- name: 'clusters: means'
  origin: clusterPower
  scenario:
    endpoint: {method: two-means, difference: 1, sd: 2.23606797749979}
    clusters: {count: 32, size: 10, icc: 0.1}
  expect: {analytic.power: '0.80177', analytic.n: 320, analytic.clusters.design_effect: '1.9000', analytic.clusters.degrees_of_freedom: 30}
- name: 'clusters: proportions, unequal sizes'
  origin: clusterPower
  scenario:
    endpoint: {method: two-proportions, control_proportion: 0.3, proportion: 0.2}
    clusters: {count: 40, size: 50, size_cv: 0.5, icc: 0.05}
  expect: {analytic.power: '0.70879'}
- name: 'clusters: rates, by Hayes and Bennett'
  origin: clusterPower
  scenario:
    endpoint: {method: two-rates, control_rate: 0.0148, rate_ratio: 0.7027027027027026}
    clusters: {count: 56, size: 424, between_cv: 0.29, formula: hayes-bennett}
  expect: {analytic.power: '0.6886'}
- name: 'clusters: stepped wedge'
  origin: swCRTdesign
  scenario:
    endpoint: {method: two-means, difference: 0.3, sd: 1}
    clusters: {count: 12, size: 20, icc: 0.05, layout: stepped-wedge, steps: 4, formula: normal}
  expect: {analytic.power: '0.86682', analytic.n: 1200}
- name: 'clusters: stepped wedge of cohorts'
  origin: swCRTdesign
  scenario:
    endpoint: {method: two-means, difference: 0.3, sd: 1}
    clusters: {count: 12, size: 20, icc: 0.05, layout: stepped-wedge, steps: 4, formula: normal, autocorrelation: 0.8,
      patient_autocorrelation: 0.5}
  expect: {analytic.power: '0.94663', analytic.n: 240}
- name: 'clusters: crossover'
  origin: SteppedPower
  scenario:
    endpoint: {method: two-means, difference: 0.3, sd: 1}
    clusters: {count: 10, size: 30, icc: 0.05, autocorrelation: 0.8, layout: crossover, formula: normal}
  expect: {analytic.power: '0.90764'}
- name: 'clusters: the count, by t'
  origin: a second implementation
  scenario:
    design: {power: 0.9}
    endpoint: {method: two-means, difference: 4, sd: 12}
    clusters: {size: 25, icc: 0.03, formula: t}
  expect:
    analytic.clusters.count: 30
    analytic.n: 750
    analytic.power: {value: 0.919046, within: 0.0002}
- name: 'clusters: the count, by normal'
  origin: a second implementation
  scenario:
    design: {power: 0.9}
    endpoint: {method: two-means, difference: 4, sd: 12}
    clusters: {size: 25, icc: 0.03, formula: normal}
  expect:
    analytic.clusters.count: 28
    analytic.n: 700
    analytic.power: {value: 0.919589, within: 0.0002}
- name: 'clusters: the count, by hayes-bennett'
  origin: a second implementation
  scenario:
    design: {power: 0.9}
    endpoint: {method: two-means, difference: 4, sd: 12}
    clusters: {size: 25, icc: 0.03, formula: hayes-bennett}
  expect:
    analytic.clusters.count: 30
    analytic.n: 750
    analytic.power: {value: 0.919589, within: 0.0002}
- name: 'clusters: the size'
  origin: a second implementation
  scenario:
    design: {power: 0.9}
    endpoint: {method: two-means, difference: 4, sd: 12}
    clusters: {count: 30, icc: 0.03}
  expect: {analytic.clusters.size: 23}
- name: 'clusters: the effect'
  origin: a second implementation
  scenario:
    design: {power: 0.9}
    endpoint: {method: two-means, sd: 12}
    clusters: {count: 30, size: 25, icc: 0.03}
  expect:
    analytic.effect: {value: 3.860318, within: 0.001}
- name: 'clusters: 2:1, withdrawal and unequal sizes'
  origin: a second implementation
  scenario:
    design: {power: 0.8, allocation: 2}
    endpoint: {method: two-proportions, control_proportion: 0.4, proportion: 0.3, withdrawal: 0.15}
    clusters: {size: 25, size_cv: 0.6, icc: 0.03}
  expect:
    analytic.clusters.control: 25
    analytic.clusters.experimental: 50
    analytic.power: {value: 0.81514, within: 0.0002}
- name: 'clusters: a margin'
  origin: a second implementation
  scenario:
    design: {alpha: 0.025, sides: 1}
    endpoint: {method: two-proportions, control_proportion: 0.4, proportion: 0.4, null_difference: -0.08}
    clusters: {count: 80, size: 25, icc: 0.03}
  expect:
    analytic.power: {value: 0.785188, within: 0.0002}
- name: 'clusters: whole clusters leave'
  origin: a second implementation
  scenario:
    design: {power: 0.9}
    endpoint: {method: two-means, difference: 4, sd: 12}
    clusters: {size: 25, icc: 0.03, lost: 0.15}
  expect: {analytic.clusters.count: 36}
- name: 'clusters: matched pairs'
  origin: a second implementation
  scenario:
    endpoint: {method: two-means, difference: 4, sd: 12}
    clusters: {count: 16, size: 25, icc: 0.03, matched: true}
  expect:
    analytic.power: {value: 0.589996, within: 0.0002}
- name: 'clusters: one arm in groups'
  origin: a second implementation
  scenario:
    endpoint: {method: two-means, difference: 0.45, sd: 1}
    clusters: {count: 15, size: 8, icc: 0.1, only: experimental}
  expect:
    analytic.power: {value: 0.829998, within: 0.0002}
    analytic.n: 240
- name: 'clusters: the count of a wedge of proportions'
  origin: a second implementation
  scenario:
    design: {power: 0.8}
    endpoint: {method: two-proportions, control_proportion: 0.4, proportion: 0.3}
    clusters: {size: 25, icc: 0.03, layout: stepped-wedge, steps: 3, autocorrelation: 0.8}
  expect:
    analytic.clusters.count: 27
    analytic.power: {value: 0.836321, within: 0.0002}
- name: 'clusters: periods with no data'
  origin: a second implementation
  scenario:
    endpoint: {method: two-means, difference: 4, sd: 12}
    clusters:
      count: 12
      size: 25
      icc: 0.03
      layout:
      - [0, null, 1, 1, 1]
      - [0, 0, null, 1, 1]
      - [0, 0, 0, null, 1]
  expect:
    analytic.power: {value: 0.540973, within: 0.0002}
- name: 'clusters: a baseline period'
  origin: a second implementation
  scenario:
    endpoint: {method: two-means, difference: 4, sd: 12}
    clusters: {count: 16, size: 25, icc: 0.03, layout: baseline, autocorrelation: 0.8}
  expect:
    analytic.power: {value: 0.713191, within: 0.0002}
- name: 'clusters: simulated means'
  origin: a second implementation
  scenario:
    endpoint: {method: two-means, difference: 4, sd: 12}
    clusters: {count: 16, size: 25, icc: 0.03}
    simulation: {replicates: 40000, seed: 1}
  expect:
    simulated.h1.reject.estimate: {value: 0.657229, within: 0.01}
    simulated.h0.reject.estimate: {value: 0.05, within: 0.005}
- name: 'clusters: simulated proportions'
  origin: a second implementation
  scenario:
    endpoint: {method: two-proportions, control_proportion: 0.4, proportion: 0.3}
    clusters: {count: 50, size: 25, icc: 0.03}
    simulation: {replicates: 40000, seed: 1}
  expect:
    simulated.h1.reject.estimate: {value: 0.795147, within: 0.025}
    simulated.h0.reject.estimate: {value: 0.05, within: 0.005}
- name: 'clusters: a simulated wedge'
  origin: a second implementation
  scenario:
    endpoint: {method: two-means, difference: 4, sd: 12}
    clusters: {count: 12, size: 15, icc: 0.03, layout: stepped-wedge, steps: 3, autocorrelation: 0.8}
    simulation: {replicates: 40000, seed: 1}
  expect:
    simulated.h1.reject.estimate: {value: 0.70075, within: 0.04}
    simulated.h0.reject.estimate: {value: 0.05, within: 0.005}
- name: 'clusters: too few for any size'
  scenario:
    design: {power: 0.9}
    endpoint: {method: two-means, difference: 0.2, sd: 1}
    clusters: {count: 8, icc: 0.1}
  refused: at most
- name: 'clusters: an endpoint that has no model of them'
  scenario:
    endpoint: {method: logrank, hazard_ratio: 0.7}
    clusters: {size: 25, icc: 0.03}
  refused: design_effect
