"""Survival trials: the piecewise model, its expected statistics, and the tests on data."""
