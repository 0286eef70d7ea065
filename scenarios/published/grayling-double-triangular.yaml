# The article gives sizes unrounded: 875.5 per arm and stage.
name: "Double triangular test"
source: "Grayling and others, Stata commands for group sequential designs, section 6"
description: >
  The article's formula for the maximum information omits a square, though its output has it.
  The error rates of this design are only approximate.
design:
  looks: 2
  efficacy: double-triangular
  rounding: none
endpoint:
  method: two-means
  difference: 0.2
  sd: 2
  known_sd: true
expect:
  analytic.looks.efficacy: ["2.20", "2.07"]
  analytic.looks.futility: ["0.73", "2.07"]
  analytic.alpha: "0.0531"
  analytic.power: "0.8003"
  analytic.n: "3501.9"
  analytic.expected_n.h0: "2514.6"
  analytic.expected_n.h1: "2550.5"
  analytic.expected_n.max: "2716.4"
