name: "VALOR: more events if the interim result is promising"
source: "Ravandi and others, Lancet Oncol 2015;16:1025–36, PMC4822512. The sizes are from an abstract on its design"
description: >
  This survival trial has one look, halfway through its events. If the result there is promising,
  it waits for 50% more events and recruits more patients.
  It planned 375 events and 450 patients, who could grow to 675. These are inputs, so this is an
  example, and reproduces nothing.
  Assumed: the promising zone, the bounds, the effect, the median and the accrual.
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
  events: 375  # as planned, before any increase
