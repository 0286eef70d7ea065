"""Several experimental arms against one control."""
