name: "KEYNOTE-189: overall survival"
source: "Gandhi and others, N Engl J Med 2018;378:2078–92. The figures are from Anderson's Deming course, github.com/keaven/gsd-deming"
description: >
  Patients are randomised 2:1, and overall survival is tested at three looks with its share of
  alpha, 0.0155. The protocol needs 416 deaths for 90% power at a hazard ratio of 0.7.
  Assumed: the pattern of entry, the dropout and the duration, which are not confirmed from the
  protocol itself.
design:
  alpha: 0.0155
  sides: 1
  power: 0.9
  allocation: 2  # experimental patients per control patient
  looks: [240, 332, 416]  # only their shares count; the deaths are solved for
  efficacy: spend-obrien-fleming
endpoint:
  method: survival
  time_unit: months
  formula: lachin-foulkes  # as in gsDesign
  hazard_ratio: 0.7
  control_median: 13
  dropout_hazard: 0.001
  accrual_duration: 12
  accrual_weights: {0: 2.5, 2: 5, 4: 7.5, 6: 10}  # the relative rate of entry from each month
  duration: 35
expect:
  analytic.events: 416
