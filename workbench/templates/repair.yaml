# A design whose formula is wrong, with the bounds and the size that make it right
name: My repaired trial
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  allocation: 2             # unequal arms and a rare response skew the Wald test
endpoint:
  method: two-proportions
  test: wald
  control_proportion: 0.05
  proportion: 0.2
simulation:
  repair: true              # with --out, NAME-repaired.yaml states the trial that it finds
  seed: 1
