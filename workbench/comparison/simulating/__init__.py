"""Simulated trials of one comparison: how they stop, and what the formula claims of them."""
