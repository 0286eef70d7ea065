"""Plots, each drawn on the caller's axes or on new ones, which it returns."""

from workbench.report.fonts import with_fonts
from workbench.result.plots.designs import boundaries, expected_size, hazard_ratio, power, survival
from workbench.result.plots.simulation import checks, search
from workbench.result.plots.sweep import sweep
from workbench.trial_data import plots as _of_data

kaplan_meier = with_fonts(_of_data.kaplan_meier)
rmst_difference = with_fonts(_of_data.rmst_difference)

__all__ = [
    "boundaries",
    "checks",
    "expected_size",
    "hazard_ratio",
    "kaplan_meier",
    "power",
    "rmst_difference",
    "search",
    "survival",
    "sweep",
]
