"""Monte Carlo runs of a planned trial, and their comparison with the plan."""
