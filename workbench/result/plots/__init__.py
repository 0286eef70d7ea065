"""Plots of results and designs, which `workbench.plots` offers to users."""
