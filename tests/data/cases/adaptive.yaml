# Optimal designs, Simon's designs and re-estimation.

- name: Least size under the null, at two looks
  origin: backward induction; direct optimisation
  scenario:
    design: {alpha: 0.05, sides: 1, power: 0.9, looks: 2, binding: true, optimise: h0}
  expect:
    analytic.criterion: {value: 0.6973, within: 0.0002}
    analytic.expected_information.h0: {value: 0.6973, within: 0.0002}
    analytic.alpha: {value: 0.05, within: 1.0e-05}
    analytic.power: {value: 0.9, within: 2.0e-05}

- name: Least size under the alternative, with nonbinding futility
  origin: two direct optimisations, with different integration
  scenario:
    design: {alpha: 0.025, sides: 1, power: 0.9, looks: 3, optimize: h1}
  expect:
    analytic.criterion: {value: 0.71425, within: 0.0002}
    analytic.expected_information.h1: {value: 0.71425, within: 0.0002}
    analytic.alpha: {value: 0.025, within: 1.0e-05}
    analytic.power: {value: 0.9, within: 2.0e-05}

- name: Least size at the worst effect
  origin: backward induction; direct optimisation
  scenario:
    design: {alpha: 0.05, sides: 1, power: 0.9, looks: 4, binding: true, optimise: max}
  expect:
    analytic.criterion: {value: 0.79121, within: 0.0002}
    analytic.expected_information.max: {value: 0.79121, within: 0.0002}
    analytic.alpha: {value: 0.05, within: 1.0e-05}
    analytic.power: {value: 0.9, within: 2.0e-05}

- name: A capped optimum over both hypotheses
  origin: backward induction; direct optimisation
  scenario:
    design:
      alpha: 0.025
      sides: 1
      power: 0.9
      looks: 5
      binding: true
      optimise: {h0: 1, h1: 1}
      max_information_ratio: 1.1
  expect:
    analytic.criterion: {value: 0.62244, within: 0.0002}
    analytic.information_ratio: {value: 1.1, within: 0.0001}
    analytic.alpha: {value: 0.025, within: 1.0e-05}
    analytic.power: {value: 0.9, within: 2.0e-05}

- name: An optimum over all four sizes
  origin: backward induction
  scenario:
    design:
      alpha: 0.05
      sides: 1
      power: 0.9
      looks: 3
      binding: true
      optimise: {h0: 1, h1: 1, max: 1, n: 1}
  expect:
    analytic.criterion: {value: 0.82731, within: 0.0002}
    analytic.alpha: {value: 0.05, within: 1.0e-05}
    analytic.power: {value: 0.9, within: 2.0e-05}

- name: An optimum with futility stops alone
  origin: two direct optimisations, with different integration
  scenario:
    design:
      alpha: 0.025
      sides: 1
      power: 0.8
      looks: [0.3, 0.6, 1]
      efficacy: none
      optimise: {h0: 0.75, n: 0.25}
      rounding: none
    endpoint: {method: logrank, hazard_ratio: 0.7, control_survival: 0.5, formula: schoenfeld}
  expect:
    analytic.criterion: {value: 0.70591, within: 0.0002}
    analytic.looks.efficacy: [null, null, '1.95996']
    analytic.alpha: {value: 0.025, within: 1.0e-05}
    analytic.power: {value: 0.8, within: 2.0e-05}

- name: An optimum with efficacy stops alone
  origin: backward induction; direct optimisation
  scenario:
    design:
      alpha: 0.025
      sides: 1
      power: 0.9
      looks: [0.35, 0.6, 0.8, 1]
      futility: none
      optimise: h1
      rounding: none
    endpoint: {method: two-means, difference: 0.4, known_sd: true}
  expect:
    analytic.criterion: {value: 0.69678, within: 0.0002}
    analytic.expected_n.h1: {value: 183.03, within: 0.06}
    analytic.looks.futility.0: null
    analytic.alpha: {value: 0.025, within: 1.0e-05}
    analytic.power: {value: 0.9, within: 2.0e-05}

- name: Simon's optimal design for 0.2 against 0.4
  origin: clinfun 1.1.5; independent calculation
  scenario:
    design: {alpha: 0.05, sides: 1, power: 0.8, looks: 2, optimise: h0}
    endpoint: {method: one-proportion, test: exact, null_proportion: 0.2, proportion: 0.4}
  expect:
    analytic.looks.n: [13, 43]
    exact.looks.futility_to.0: 3
    exact.looks.reject_at_least.1: 13
    exact.expected_n.h0: '20.5803'
    analytic.alpha: '0.049581'
    analytic.power: '0.800214'

- name: Simon's minimax design for the same
  origin: clinfun 1.1.5; independent calculation
  scenario:
    design: {alpha: 0.05, sides: 1, power: 0.8, looks: 2, optimise: n}
    endpoint: {method: one-proportion, test: exact, null_proportion: 0.2, proportion: 0.4}
  expect:
    analytic.looks.n: [18, 33]
    exact.looks.futility_to.0: 4
    exact.looks.reject_at_least.1: 11
    exact.expected_n.h0: '22.2547'
    analytic.alpha: '0.045830'
    analytic.power: '0.801142'

- name: An admissible design between them
  origin: clinfun 1.1.5; independent calculation
  scenario:
    design:
      alpha: 0.05
      sides: 1
      power: 0.8
      looks: 2
      optimise: {h0: 0.86, n: 0.14}
    endpoint: {method: one-proportion, test: exact, null_proportion: 0.2, proportion: 0.4}
  expect:
    analytic.looks.n: [14, 38]
    exact.looks.futility_to.0: 3
    exact.looks.reject_at_least.1: 12
    exact.expected_n.h0: '21.2434'

- name: Simon's design under a cap that binds
  origin: clinfun 1.1.5; independent calculation
  scenario:
    design: {alpha: 0.05, sides: 1, power: 0.9, n: 60, looks: 2, optimise: h0}
    endpoint: {method: one-proportion, test: exact, null_proportion: 0.3, proportion: 0.5}
  expect:
    analytic.looks.n: [20, 59]
    exact.looks.futility_to.0: 6
    exact.looks.reject_at_least.1: 24
    exact.expected_n.h0: '35.2876'

- name: A large design of Simon's
  origin: clinfun 1.1.5; independent calculation
  scenario:
    design: {alpha: 0.05, sides: 1, power: 0.9, looks: 2, optimise: h0}
    endpoint: {method: one-proportion, test: exact, null_proportion: 0.4, proportion: 0.5}
  expect:
    analytic.looks.n: [94, 239]
    exact.looks.futility_to.0: 39
    exact.looks.reject_at_least.1: 108
    exact.expected_n.h0: '143.663'
    analytic.alpha: '0.049950'
    analytic.power: '0.900344'

- name: The two stages of T-BEP
  origin: the trial's published design; clinfun 1.1.5; independent calculation
  scenario:
    design: {alpha: 0.1, sides: 1, beta: 0.05, looks: 2, optimise: h0}
    endpoint: {method: one-proportion, test: exact, null_proportion: 0.65, proportion: 0.8}
  expect:
    analytic.looks.n: [42, 82]
    exact.looks.futility_to.0: 28
    exact.looks.reject_at_least.1: 59
    analytic.alpha: '0.099170'
    analytic.power: '0.952289'

- name: A promising zone by the weighted test
  origin: gsDesign 3.11; two independent calculations
  scenario:
    design:
      alpha: 0.025
      sides: 1
      n: 442
      looks: [208, 442]
      efficacy: none
      reestimate:
        promising: [0.36, 0.8]
        target: 0.8
        most: 2
    endpoint: {method: two-means, difference: 1.6, sd: 7.5, known_sd: true}
  expect:
    analytic.n: 442
    analytic.n_most: 884
    analytic.alpha: '0.02500'
    analytic.power_planned: '0.6112'
    analytic.power: {value: 0.65822, within: 0.0001}
    analytic.expected_n.h0: {value: 464.46, within: 0.05}
    analytic.expected_n.h1: {value: 496.15, within: 0.05}
    analytic.zones.unfavourable.probability: {value: 0.35466, within: 0.0001}
    analytic.zones.unfavourable.power: {value: 0.29941, within: 0.0002}
    analytic.zones.promising.probability: {value: 0.23483, within: 0.0001}
    analytic.zones.promising.power: {value: 0.82447, within: 0.0002}
    analytic.zones.favourable.probability: {value: 0.41051, within: 0.0001}
    analytic.zones.favourable.power: {value: 0.87312, within: 0.0002}

- name: A conventional test that holds alpha
  origin: two independent calculations
  scenario:
    design:
      alpha: 0.025
      sides: 1
      n: 442
      looks: [208, 442]
      efficacy: none
      reestimate:
        promising: [0.36, 0.8]
        target: 0.8
        most: 2
        test: conventional
    endpoint: {method: two-means, difference: 2, sd: 7.5, known_sd: true}
  expect:
    analytic.alpha: {value: 0.024447, within: 2.0e-05}
    analytic.power: {value: 0.83244, within: 0.0001}
    analytic.expected_n.h1: {value: 488.91, within: 0.05}
    analytic.zones.promising.power: {value: 0.9179, within: 0.0002}

- name: A conventional test that does not
  origin: gsDesign 3.11; independent calculation
  scenario:
    design:
      alpha: 0.025
      sides: 1
      n: 200
      looks: [160, 200]
      efficacy: none
      reestimate:
        promising: [0.001, 0.3]
        target: 1
        most: 4
        test: conventional
    endpoint: {method: two-means, difference: 0.3, known_sd: true}
    simulation: {seed: 1, replicates: 50000}
  expect:
    analytic.alpha: {value: 0.031943, within: 2.0e-05}
    analytic.power: {value: 0.79742, within: 0.0001}
    analytic.expected_n.h0: {value: 344.73, within: 0.05}
    simulated.h0.reject.estimate: {value: 0.0319, within: 0.0033}

- name: Re-estimation with its defaults and interim bounds
  origin: gsDesign 3.11; two independent calculations
  scenario:
    design:
      alpha: 0.025
      sides: 1
      power: 0.9
      looks: 2
      efficacy: hwang-shih-decani(-4)
      futility: hwang-shih-decani(-2)
      rounding: none
      reestimate: {most: 2}
    endpoint: {method: two-means, difference: 0.3, known_sd: true}
  expect:
    analytic.n: '487.03'
    analytic.n_most: '974.06'
    analytic.alpha: '0.02500'
    analytic.power_planned: '0.9000'
    analytic.power: {value: 0.92883, within: 0.0001}
    analytic.expected_n.h0: {value: 365.79, within: 0.05}
    analytic.expected_n.h1: {value: 472.2, within: 0.05}
    analytic.zones.unfavourable.probability: {value: 0.08777, within: 0.0001}
    analytic.zones.promising.probability: {value: 0.26777, within: 0.0001}
    analytic.zones.favourable.probability: {value: 0.27638, within: 0.0001}

- name: Re-estimation at the second of three looks
  origin: two independent calculations, one on the bounds and densities of gsDesign 3.11
  scenario:
    design:
      alpha: 0.025
      sides: 1
      n: 120
      looks: 3
      efficacy: spend-obrien-fleming
      reestimate:
        promising: [0.2, 0.9]
        target: 0.9
        most: 2.5
    endpoint: {method: one-mean, mean: 0.22, known_sd: true}
  expect:
    analytic.n_most: 300
    analytic.alpha: '0.02500'
    analytic.power_planned: '0.6677'
    analytic.power: {value: 0.77195, within: 0.0001}
    analytic.expected_n.h0: {value: 132.48, within: 0.03}
    analytic.expected_n.h1: {value: 144.38, within: 0.03}
    analytic.zones.promising.probability: {value: 0.37335, within: 0.0001}
    analytic.zones.promising.power: {value: 0.92874, within: 0.0002}

- name: A zone like VALOR's, in events
  origin: gsDesign 3.11; two independent calculations
  scenario:
    design:
      alpha: 0.025
      sides: 1
      n: 376
      looks: 2
      efficacy: spend-obrien-fleming
      reestimate:
        promising: [0.3, 0.9]
        target: 1
        most: 1.5
    endpoint: {method: logrank, hazard_ratio: 0.77, formula: schoenfeld}
  expect:
    analytic.events_most: 564
    analytic.power_planned: '0.7153'
    analytic.power: {value: 0.77789, within: 0.0001}
    analytic.expected_events.h0: {value: 396.06, within: 0.05}
    analytic.expected_events.h1: {value: 417.43, within: 0.05}
    analytic.zones.promising.power: {value: 0.90362, within: 0.0002}

- name: The same, with patients who grow too
  origin: independent simulation; rpact 4.5 for power and events, and integration for patients
  scenario:
    design:
      alpha: 0.025
      sides: 1
      n: 450
      looks: 2
      efficacy: spend-obrien-fleming
      reestimate:
        promising: [0.3, 0.9]
        target: 1
        most: 1.5
    endpoint: {method: survival, hazard_ratio: 0.77, control_median: 5, accrual_duration: 24, events: 376}
    simulation: {seed: 1, replicates: 50000}
  expect:
    analytic.events_most: 564
    simulated.h1.reject.estimate: {value: 0.776, within: 0.01}
    simulated.h1.expected_events.estimate: {value: 417.5, within: 3}
    simulated.h1.expected_n.estimate: {value: 512, within: 3.5}

- name: A zone like that of CHAMPION PHOENIX
  origin: gsDesign 3.11; rpact 4.5; independent calculation and simulation
  scenario:
    design:
      alpha: 0.025
      sides: 1
      n: 10900
      looks: [0.7, 1]
      efficacy: hwang-shih-decani(-5)
      reestimate: {target: 0.9, most: 1.835}
    endpoint: {method: two-proportions, control_proportion: 0.051, proportion: 0.04182}
    simulation: {seed: 1, replicates: 50000}
  expect:
    analytic.n_most: 20000
    analytic.power: {value: 0.6944, within: 0.0005}
    analytic.expected_n.h1: {value: 11910, within: 3}
    simulated.h1.reject.estimate: {value: 0.6946, within: 0.0085}
    simulated.h1.expected_n.estimate: {value: 11915, within: 75}

- name: The new size, by the interim result
  origin: gsDesign 3.11; independent calculation
  scenario:
    design:
      alpha: 0.025
      sides: 1
      n: 442
      looks: [208, 442]
      efficacy: none
      reestimate:
        promising: [0.36, 0.8]
        target: 0.8
        most: 2
    endpoint: {method: two-means, difference: 2, sd: 7.5, known_sd: true}
    observed:
      n: [208]
      z: [1.0]
    sweep:
      observed.z:
      - [1.0]
      - [1.2]
      - [1.55]
      - [1.9]
  expect: {rows.0.monitoring.zone: unfavourable, rows.0.monitoring.next_n: 442, rows.1.monitoring.zone: promising,
    rows.1.monitoring.next_n: 884, rows.2.monitoring.zone: promising, rows.2.monitoring.next_n: 582, rows.2.monitoring.decision: continue,
    rows.3.monitoring.zone: favourable, rows.3.monitoring.next_n: 442}

- name: The weighted test at the last look
  origin: gsDesign 3.11; independent calculation
  scenario:
    design:
      alpha: 0.025
      sides: 1
      n: 442
      looks: [208, 442]
      efficacy: none
      reestimate:
        promising: [0.36, 0.8]
        target: 0.8
        most: 2
    endpoint: {method: two-means, difference: 2, sd: 7.5, known_sd: true}
    observed:
      n: [208, 884]
      z: [1.2, 1.955]
    sweep:
      observed.z:
      - [1.2, 1.955]
      - [1.2, 1.94]
  expect: {rows.0.monitoring.decision: reject, rows.1.monitoring.decision: accept}

- name: Optimal bounds cannot also be named
  scenario:
    design: {alpha: 0.025, sides: 1, looks: 3, optimise: h0, efficacy: pocock}
  refused: efficacy

- name: Optimal bounds need one side
  scenario:
    design: {alpha: 0.05, sides: 2, looks: 3, optimise: h1}
  refused: sides

- name: Re-estimation needs its cap
  scenario:
    design:
      alpha: 0.025
      sides: 1
      n: 200
      looks: 2
      reestimate: {target: 0.9}
    endpoint: {method: two-means, difference: 0.4}
  refused: most
