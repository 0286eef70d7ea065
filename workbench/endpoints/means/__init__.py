"""Measurements that are normal, or whose logarithms are."""
