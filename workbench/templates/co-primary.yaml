# Several endpoints that must all succeed
name: My trial with co-primary endpoints
design:
  alpha: 0.05
  sides: 2
  power: 0.9                # the chance that all succeed
  multiplicity: all         # each has the whole alpha
  correlation: 0.4          # of a patient's outcomes
endpoint:
  method: two-means
hypotheses:
  cognition:
    endpoint: {difference: 2.5, sd: 7}
  function:
    endpoint: {difference: 3, sd: 9}
simulation:
  replicates: auto
  seed: 1
