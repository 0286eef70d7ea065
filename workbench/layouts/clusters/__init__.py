"""Trials that randomise clusters: in parallel, or over several periods."""
