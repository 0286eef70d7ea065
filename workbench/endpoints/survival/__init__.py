"""The `survival` endpoint: its keys, model, formulas, simulated patients, words and plots."""
