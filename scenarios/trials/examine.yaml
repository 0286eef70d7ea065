name: "EXAMINE: non-inferiority in the time to an event"
source: "White and others, N Engl J Med 2013;369:1327–35. The figures are from Anderson's Deming course, github.com/keaven/gsd-deming"
description: >
  The trial sets out to exclude a hazard ratio of 1.3 when the arms are in truth alike, with looks
  at 550, 600 and 650 events. The course gives it a power of about 91%.
  Assumed: the share with an event and the withdrawal, which do not move the power.
design:
  alpha: 0.025
  sides: 1
  looks: [550, 600, 650]
  efficacy: spend-obrien-fleming
endpoint:
  method: logrank
  formula: schoenfeld
  hazard_ratio: 1
  null_hazard_ratio: 1.3  # the margin
  events: 650  # the size, so the power is solved for
  control_survival: 0.875  # the share with no event by the end; it turns events into patients
  withdrawal: 0.04
expect:
  analytic.power: "0.91"
