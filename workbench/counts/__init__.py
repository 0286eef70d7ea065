"""A comparison whose bounds are counts, and whose figures are exact."""
