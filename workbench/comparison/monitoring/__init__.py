"""A comparison that is under way."""
