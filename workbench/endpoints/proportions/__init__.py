"""The share of patients who respond: in one arm, or in two."""
