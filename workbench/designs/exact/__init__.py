"""Exact designs for a binomial count, with one look or many."""
