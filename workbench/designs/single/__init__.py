"""One comparison, or one arm against a fixed value, with one look or many."""
