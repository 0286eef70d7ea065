# With --out, the power and expected-size plots are those of the figure.
name: "Power family and triangular designs (figure 2)"
source: "Grayling and others, Stata commands for group sequential designs, section 7"
description: >
  The article prints curves but no numbers, so the figures to meet are those of rpact 3.3.4 and,
  for the triangular design, of an independent calculation. Its one-sided triangular formula
  should take z at 1 − alpha; as printed it gives a power of 0.841.
design:
  alpha: 0.1
  beta: 0.1
  sides: 1
  looks: 3
  allocation: 2
  rounding: none
endpoint:
  method: two-means
  difference: 0.25
  sd: 1
  experimental_sd: 2
  known_sd: true
sweep:
  design.efficacy: [power-family(-0.25), power-family(0), power-family(0.25), triangular]
expect:
  rows.0.analytic.looks.efficacy: {value: [2.98412, 1.774369, 1.309108], within: 0.00005}
  rows.0.analytic.information_ratio: {value: 1.043467, within: 0.00005}
  rows.2.analytic.looks.futility: {value: [-0.229408, 0.748202, 1.421597], within: 0.00005}
  rows.2.analytic.information_ratio: {value: 1.230498, within: 0.00005}
  rows.3.analytic.power: "0.8990"
  rows.3.analytic.n1: "425.59"
