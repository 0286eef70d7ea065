"""Ordered categories, from the worst to the best."""
