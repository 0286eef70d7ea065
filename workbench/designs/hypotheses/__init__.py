"""Several hypotheses that pass alpha on."""
