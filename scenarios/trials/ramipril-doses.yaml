name: "Two doses of ramipril: Bonferroni's correction"
source: "Willenheimer and others, Curr Control Trials Cardiovasc Med 2001, PMC56204"
description: >
  Each dose is tested against one control at 0.025. With 120 in each arm, the paper gives about 70%
  power to show both doses, and about 90% to show either.
  Assumed: two sides, as in its analysis.
design:
  alpha: 0.05
  sides: 2
  power: 0.8
  multiplicity: bonferroni
endpoint:
  method: two-means
  difference: 0.2
  sd: 0.5
arms: 2
expect:
  analytic.n1: 120
  analytic.power_all: "0.7"
  analytic.power_any: "0.9"
