# Designs with no simulation, and the rates at which their real trials reject.
- name: ordinal with a strong odds ratio
  origin: 400,000 trials simulated by another program
  scenario:
    design: {alpha: 0.05, sides: 2, n: 104}
    endpoint:
      method: ordinal
      odds_ratio: 6
      control_probabilities: [0.1, 0.15, 0.75]
  real: {power: 0.8424}
- name: ordinal with most patients in the best category
  origin: 400,000 trials simulated by another program
  scenario:
    design: {alpha: 0.05, sides: 2, n: 152}
    endpoint:
      method: ordinal
      odds_ratio: 5
      control_probabilities: [0.03, 0.07, 0.1, 0.8]
  real: {power: 0.8474}
- name: ordinal with most patients in the worst category and unequal arms
  origin: 400,000 trials simulated by another program
  scenario:
    design: {alpha: 0.05, sides: 2, n1: 80, n2: 160}
    endpoint:
      method: ordinal
      odds_ratio: 3
      control_probabilities: [0.9, 0.06, 0.04]
  real: {power: 0.8237}
- name: ordinal with more power than the formula says
  origin: 400,000 trials simulated by another program
  scenario:
    design: {alpha: 0.05, sides: 2, n1: 90, n2: 270}
    endpoint:
      method: ordinal
      odds_ratio: 3
      control_probabilities: [0.05, 0.15, 0.8]
  real: {power: 0.8725}
- name: Wald test of proportions with few controls
  origin: enumeration
  scenario:
    design: {alpha: 0.025, sides: 1, n1: 60, n2: 180}
    endpoint: {method: two-proportions, test: wald, control_proportion: 0.02, proportion: 0.1}
  real: {alpha: 0.1447}
- name: Wald test of proportions at 3 to 1 where fewer are better
  origin: enumeration
  scenario:
    design: {alpha: 0.05, sides: 2, n1: 76, n2: 228}
    endpoint: {method: two-proportions, test: wald, control_proportion: 0.15, proportion: 0.03}
  real: {power: 0.8675}
- name: Wald test of proportions in a small trial
  origin: enumeration
  scenario:
    design: {alpha: 0.05, sides: 2, n: 24}
    endpoint: {method: two-proportions, test: wald, control_proportion: 0.2, proportion: 0.7}
  real: {alpha: 0.0931}
- name: chi-squared test of a rare event
  origin: enumeration
  scenario:
    design: {alpha: 0.05, sides: 2, n: 324}
    endpoint: {method: two-proportions, control_proportion: 0.06, proportion: 0.005}
  real: {power: 0.8656}
- name: chi-squared test in a small trial
  origin: enumeration
  scenario:
    design: {alpha: 0.05, sides: 2, n: 56}
    endpoint: {method: two-proportions, control_proportion: 0.3, proportion: 0.03}
  real: {power: 0.8596}
- name: Wald test at a margin with a high cure rate
  origin: enumeration
  scenario:
    design: {alpha: 0.025, sides: 1, n: 96}
    endpoint: {method: two-proportions, test: wald, control_proportion: 0.95, proportion: 0.97, null_difference: -0.1}
  real: {alpha: 0.0436}
- name: score test at a margin with a high cure rate
  origin: enumeration
  scenario:
    design: {alpha: 0.025, sides: 1, n: 116}
    endpoint: {method: two-proportions, control_proportion: 0.95, proportion: 0.98, null_difference: -0.1}
  real: {power: 0.8953}
- name: Poisson rates with a strong ratio
  origin: 200,000 trials simulated by another program
  scenario:
    design: {alpha: 0.025, sides: 1, n: 60}
    endpoint: {method: two-rates, control_rate: 0.8, rate_ratio: 0.3}
  real: {power: 0.8664}
- name: negative binomial rates with a strong ratio
  origin: 200,000 trials simulated by another program
  scenario:
    design: {alpha: 0.025, sides: 1, n: 80}
    endpoint: {method: two-rates, control_rate: 0.6, rate_ratio: 0.25, dispersion: 0.4}
  real: {power: 0.8809}
- name: negative binomial rates with high dispersion and few patients
  origin: 200,000 trials simulated by another program
  scenario:
    design: {alpha: 0.025, sides: 1, n: 24}
    endpoint: {method: two-rates, control_rate: 3, rate_ratio: 0.15, dispersion: 1.5}
  real: {alpha: 0.0404}
- name: survival with two arms and a strong hazard ratio
  origin: 100,000 trials simulated by another program
  scenario:
    design: {alpha: 0.025, sides: 1, n: 150}
    endpoint: {method: survival, control_median: 12, accrual_duration: 12, events: 25}
    arms:
      first: {hazard_ratio: 0.35}
      second: {hazard_ratio: 0.35}
  real: {power: 0.8423}
- name: survival with three arms and a larger control arm
  origin: 100,000 trials simulated by another program
  scenario:
    design: {alpha: 0.025, sides: 1, n1: 48, n2: 24}
    endpoint: {method: survival, control_median: 12, accrual_duration: 12, events: 36}
    arms:
      first: {hazard_ratio: 0.3}
      second: {hazard_ratio: 0.5}
      third: {hazard_ratio: 0.7}
  real: {power: 0.8695}
- name: late-weighted log-rank test at 3 to 1
  origin: 100,000 trials simulated by another program
  scenario:
    design: {alpha: 0.025, sides: 1, n1: 32, n2: 96}
    endpoint:
      method: survival
      tests: ['fleming-harrington(0, 1)']
      control_median: 12
      hazard_ratio: 0.35
      accrual_duration: 12
      duration: 24
  real: {power: 0.8622}
- name: weighted log-rank test of a delayed effect
  origin: 100,000 trials simulated by another program
  scenario:
    design: {alpha: 0.025, sides: 1, n1: 24, n2: 72}
    endpoint:
      method: survival
      tests: ['fleming-harrington(0, 1)']
      control_median: 12
      hazard_ratio: {0: 1, 2: 0.28}
      accrual_duration: 12
      duration: 26
  real: {power: 0.8933}
- name: survival margin with a little crossover
  origin: 100,000 trials simulated by another program
  scenario:
    design: {alpha: 0.025, sides: 1, n: 470}
    endpoint:
      method: survival
      control_median: 12
      hazard_ratio: 0.95
      null_hazard_ratio: 1.3
      crossover: {12: 0.15}
      accrual_duration: 12
      duration: 36
  real: {alpha: 0.052}
- name: survival margin with much crossover
  origin: 100,000 trials simulated by another program
  scenario:
    design: {alpha: 0.025, sides: 1, n: 384}
    endpoint:
      method: survival
      control_median: 12
      hazard_ratio: 1
      null_hazard_ratio: 1.4
      crossover: {12: 0.25}
      accrual_duration: 12
      duration: 36
  real: {alpha: 0.0923}
- name: sequential t test of one mean with few patients
  origin: 400,000 trials simulated by another program
  scenario:
    design:
      alpha: 0.025
      sides: 1
      n: 12
      looks: 4
      efficacy: pocock
      futility:
        z: [0.5, 1, 1.5]
    endpoint: {method: one-mean, difference: 1.15}
  real: {power: 0.8387}
- name: sequential t test of two means with few patients
  origin: 400,000 trials simulated by another program
  scenario:
    design:
      alpha: 0.025
      sides: 1
      n: 16
      looks: 4
      efficacy: obrien-fleming
      futility:
        z: [0.5, 1, 1.5]
    endpoint: {method: two-means, difference: 1.9}
  real: {power: 0.8469}
- name: ordinary ordinal trial
  origin: 400,000 trials simulated by another program
  scenario:
    design: {alpha: 0.05, sides: 2, n: 800}
    endpoint:
      method: ordinal
      odds_ratio: 1.5
      control_probabilities: [0.15, 0.2, 0.3, 0.2, 0.15]
  real: {power: 0.8965, alpha: 0.05}
  never_warns: real
- name: ordinary trial of proportions
  origin: enumeration
  scenario:
    design: {alpha: 0.05, sides: 2, n: 950}
    endpoint: {method: two-proportions, control_proportion: 0.3, proportion: 0.4}
  real: {power: 0.9003, alpha: 0.0503}
  never_warns: real
- name: ordinary margin for proportions
  origin: enumeration
  scenario:
    design: {alpha: 0.025, sides: 1, n: 800}
    endpoint: {method: two-proportions, control_proportion: 0.75, proportion: 0.75, null_difference: -0.1}
  real: {power: 0.9047, alpha: 0.0252}
  never_warns: real
- name: ordinary trial of rates
  origin: 200,000 trials simulated by another program
  scenario:
    design: {alpha: 0.05, sides: 2, n: 600}
    endpoint: {method: two-rates, control_rate: 1.5, rate_ratio: 0.75, dispersion: 0.5}
  real: {power: 0.8782, alpha: 0.0508}
  never_warns: real
- name: ordinary sequential t test
  origin: 400,000 trials simulated by another program
  scenario:
    design: {alpha: 0.05, sides: 2, n: 360, looks: 3, efficacy: obrien-fleming}
    endpoint: {method: two-means, difference: 0.34}
  real: {power: 0.8915, alpha: 0.0501}
  never_warns: real
- name: ordinary log-rank trial
  origin: 100,000 trials simulated by another program
  scenario:
    design: {alpha: 0.025, sides: 1, n: 600}
    endpoint: {method: survival, control_median: 12, hazard_ratio: 0.73, accrual_duration: 18, duration: 36}
  real: {power: 0.9071, alpha: 0.0257}
  never_warns: real
- name: ordinary weighted log-rank trial
  origin: 100,000 trials simulated by another program
  scenario:
    design: {alpha: 0.025, sides: 1, n: 560}
    endpoint:
      method: survival
      tests: ['fleming-harrington(0, 1)']
      control_median: 12
      hazard_ratio: {0: 1, 4: 0.65}
      accrual_duration: 12
      duration: 36
  real: {power: 0.9451, alpha: 0.0251}
  never_warns: real
- name: ordinary survival trial with two arms
  origin: 100,000 trials simulated by another program
  scenario:
    design: {alpha: 0.025, sides: 1, n: 960}
    endpoint: {method: survival, control_median: 12, accrual_duration: 18, events: 260}
    arms:
      first: {hazard_ratio: 0.74}
      second: {hazard_ratio: 0.8}
  real: {power: 0.8755, alpha: 0.0256}
  never_warns: real
- name: two-sided Wald test at 2 to 1 that is liberal on the side of benefit
  origin: 'enumeration: the real alpha is 0.0528, of which 0.0355 is on the side of benefit'
  scenario:
    design: {alpha: 0.05, sides: 2, n1: 140, n2: 280}
    endpoint: {method: two-proportions, test: wald, control_proportion: 0.08, proportion: 0.17}
  warns: real
- name: two-sided chi-squared test that is liberal on the side of benefit
  origin: 'enumeration: the real alpha is 0.0498, of which 0.0353 is on the side of benefit'
  scenario:
    design: {alpha: 0.05, sides: 2, n1: 392, n2: 98}
    endpoint: {method: two-proportions, control_proportion: 0.04, proportion: 0.12}
  warns: real
- name: a margin that makes the test of rates one for harm
  origin: 'the manual: a higher mean or proportion is favourable, and a lower rate; the scenario states
    no direction'
  scenario:
    design: {alpha: 0.025, sides: 1, n: 846}
    endpoint: {method: two-rates, control_rate: 1, rate_ratio: 1, null_rate_ratio: 0.8}
  warns: margin
- name: a cure rate that is worse than the margin allows
  origin: 'the manual: a higher mean or proportion is favourable, and a lower rate; the scenario states
    no direction'
  scenario:
    design: {alpha: 0.025, sides: 1, n: 3200}
    endpoint: {method: two-proportions, control_proportion: 0.8, proportion: 0.65, null_difference: -0.1}
  warns: margin
- name: a mean that is worse than the margin allows
  origin: 'the manual: a higher mean or proportion is favourable, and a lower rate; the scenario states
    no direction'
  scenario:
    design: {alpha: 0.025, sides: 1, n: 1000}
    endpoint: {method: two-means, difference: -5, null_difference: -3, sd: 10}
  warns: margin
