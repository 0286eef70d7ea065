# A running trial at an interim analysis
name: My running trial
design:                     # as in the protocol
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: 3
  efficacy: spend-obrien-fleming
  futility: hwang-shih-decani(-2)
endpoint:
  method: logrank
  hazard_ratio: 0.75
  formula: schoenfeld
observed:                   # every look so far
  events: [190, 352]        # or n, or information as fractions
  z: [1.21, 2.07]           # positive is evidence for the alternative
