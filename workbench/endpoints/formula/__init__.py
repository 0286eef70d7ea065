"""Endpoints that are one function: the built-in ones with a closed form, and all users' own."""
