name: "EXAMINE: non-inferiority in the time to an event"
source: "The EXAMINE trial; no citation or published figure is at hand"
description: >
  The trial sets out to exclude a hazard ratio of 1.3 when the arms are in truth alike, with looks
  at 550, 600 and 650 events.
  Assumed: every input, since none is checked against a publication.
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
