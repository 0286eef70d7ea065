"""The best bounds there are for one comparison, beside those of the usual families."""
