name: "A size for an assurance, with an uncertain control arm"
design: {alpha: 0.025, sides: 1, assurance: 0.7}
endpoint: {method: two-proportions, control_proportion: 0.3, odds_ratio: 1.5}
what_if:
  rarer: {control_proportion: 0.2}
prior:
  odds_ratio: {between: [1.05, 2.1]}
  control_proportion: {beta: [30, 70]}
simulation:
  replicates: auto
  seed: 1
