"""Plots, each drawn on the caller's axes or on new ones, which it returns."""

from workbench.plots._designs import boundaries, expected_size, hazard_ratio, power, survival
from workbench.plots._simulation import checks, search
from workbench.plots._sweep import sweep
from workbench.report.fonts import with_fonts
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
