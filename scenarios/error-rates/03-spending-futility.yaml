name: "Spending and user-defined futility bounds"
design:
  power: 0.9
  looks: 3
  efficacy: spend-obrien-fleming
endpoint:
  method: two-means
  difference: 0.25
  sd: 1
simulation:
  replicates: auto
  seed: 1
sweep:
  design.sides: [1, 2]
  design.binding: [false, true]
  design.futility:
    - spend-obrien-fleming
    - spend-pocock
    - kim-demets(2)
    - hwang-shih-decani(-2)
    - {spend: [0.01, 0.04, 0.1]}
    - {z: [0.1, 0.8]}
    - {conditional_power: [0.01, 0.1]}
