"""The result of a comparison, as tables."""
