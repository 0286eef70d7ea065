name: "NMS-Nab: the rank-sum test"
source: "Peball and others, J Neural Transm 2019, PMC6647387"
description: >
  At three SDs the paper needs 19, 21 and 27 in each arm, as Noether's formula does. We need 17, 19
  and 25, so this is an example, and reproduces nothing.
  Assumed: normal data.
design:
  alpha: 0.05
  sides: 2
  power: 0.8
endpoint:
  method: two-means
  test: wilcoxon
  difference: 2.5
sweep:
  endpoint.sd: [2.4, 2.6, 3]
