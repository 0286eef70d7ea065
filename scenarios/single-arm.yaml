design: {alpha: 0.025, sides: 1, power: 0.9, efficacy: pocock}
endpoint: {method: one-proportion, null_proportion: 0.05, proportion: 0.111}
simulation: {seed: 1}
expect: {verdict: differs}
