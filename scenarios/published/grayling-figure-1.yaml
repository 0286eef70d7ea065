# With --out, the power and expected-size plots are those of the figure.
name: "Inner wedge designs (figure 1)"
source: "Grayling and others, Stata commands for group sequential designs, section 6"
description: >
  The article prints curves but no numbers, so the figures to meet are those of rpact 3.3.4.
design:
  looks: 2
  rounding: none
endpoint:
  method: two-means
  difference: 0.2
  sd: 2
  known_sd: true
sweep:
  design.efficacy: [inner-wedge(-0.5), inner-wedge(-0.25), inner-wedge(0), inner-wedge(0.25)]
expect:
  rows.0.analytic.looks.efficacy: {value: [3.898066, 1.949033], within: 0.0002}
  rows.0.analytic.information_ratio: {value: 1.01009, within: 0.0002}
  rows.2.analytic.looks.efficacy: {value: [2.73603, 1.934665], within: 0.0002}
  rows.2.analytic.information_ratio: {value: 1.058461, within: 0.0002}
