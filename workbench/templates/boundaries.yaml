# Stopping boundaries alone, with no endpoint
name: My boundaries
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  looks: 4                  # or information levels, such as [0.3, 0.6, 1]
  # Classical: obrien-fleming, pocock, wang-tsiatis(0.25)
  # Spending:  spend-obrien-fleming, spend-pocock, kim-demets(3),
  #            hwang-shih-decani(-4), {spend: [0.001, 0.005, 0.01, 0.025]}
  # Others:    haybittle-peto, pampallona-tsiatis(0), triangular, {z: [4, 3, 3]}
  efficacy: spend-obrien-fleming
  futility: hwang-shih-decani(-2)
  binding: false
