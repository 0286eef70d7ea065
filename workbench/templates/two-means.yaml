# Two means, with one interim analysis
name: My two-arm trial
design:
  alpha: 0.05
  power: 0.9                # of power, n and difference, leave out the one to solve for
  allocation: 1             # experimental patients per control patient
  looks: 2
  efficacy: spend-obrien-fleming
endpoint:
  method: two-means
  difference: 5             # experimental minus control
  sd: 20                    # add experimental_sd if the arms differ
simulation:
  replicates: auto
  seed: 1
