"""Endpoints with a fixed-size formula: the contract, and the built-in methods that use it."""
