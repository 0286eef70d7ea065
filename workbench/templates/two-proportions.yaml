# Two proportions
name: My two-arm trial
design:
  alpha: 0.05
  power: 0.9                # of power, n and proportion, leave out the one to solve for
endpoint:
  method: two-proportions
  control_proportion: 0.3
  proportion: 0.4           # or difference: 0.1
  continuity: false
simulation:
  replicates: auto
  seed: 1
