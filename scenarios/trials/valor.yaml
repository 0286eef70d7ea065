name: "VALOR: more events if the interim result is promising"
source: "After the VALOR trial; no citation or published figure is at hand"
description: >
  This survival trial has one look, halfway through its events. If the result there is promising,
  it waits for 50% more events and recruits more patients.
  Assumed: the promising zone and the bounds; the other inputs are not checked against a publication.
design:
  alpha: 0.025
  sides: 1
  n: 450
  looks: 2
  efficacy: spend-obrien-fleming
  reestimate:
    promising: [0.3, 0.9]  # conditional power under the trend so far
    most: 1.5  # times the planned events
    target: 1  # a promising trial always grows to the most
endpoint:
  method: survival
  time_unit: months
  hazard_ratio: 0.77
  control_median: 5
  accrual_duration: 24
  events: 376  # as planned, before any increase
