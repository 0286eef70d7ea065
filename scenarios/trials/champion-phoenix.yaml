name: "CHAMPION PHOENIX: re-estimating the size for two proportions"
source: "Bhatt and others, N Engl J Med 2013, doi:10.1056/NEJMoa1300815. The size is from PubMed 22607853, and the rest from a third party's script after Bhatt and Mehta (2016)"
description: >
  The trial plans 10,900 patients, and looks once at 70% of them. It may stop there for efficacy or,
  if the result is promising, grow to as many as 20,000. No published figure follows from these
  inputs, so this is an example, and reproduces nothing.
  Assumed: a true reduction of 18%, and the default promising zone.
design:
  alpha: 0.025
  sides: 1
  n: 10900  # as planned, before any increase
  looks: [0.7, 1]
  efficacy: hwang-shih-decani(-5)
  reestimate:
    target: 0.9  # the conditional power to reach; from 0.3 up to this is promising
    most: 1.835  # times the planned size
endpoint:
  method: two-proportions
  control_proportion: 0.051
  ratio: 0.82  # experimental over control
