"""Events that recur: Poisson or negative binomial counts."""
