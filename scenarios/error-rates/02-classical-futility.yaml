name: "Classical futility bounds"
description: >
  With nonbinding futility, the type I error is that of a trial that never stops for it.
design:
  power: 0.9
  looks: 3
  efficacy: obrien-fleming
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
  design.futility: [obrien-fleming, pocock, wang-tsiatis(0.25)]
