"""Median survival, with the interval of Brookmeyer and Crowley (1982)."""

import math

import numpy as np

from workbench.core.numerics import Floats, critical_value
from workbench.endpoints.survival.statistics.risk_tables import RiskTables
from workbench.trial_data.findings import Median

_DUST = 1e-9


def median(tables: RiskTables, arm: int, level: float) -> Median:
    """The times at which the curve and its log-log band fall to a half; NaN if they never do."""
    rows = np.flatnonzero(tables.events[0, arm, : tables.rows[0]])
    times = tables.time[0, rows]
    events, at_risk = (each[0, arm, rows].astype(float) for each in (tables.events, tables.at_risk))
    survival = np.cumprod(1 - events / at_risk)
    with np.errstate(divide="ignore", invalid="ignore"):  # A curve that is 0 has no band.
        greenwood = np.cumsum(events / (at_risk * (at_risk - events)))
        spread = np.exp(critical_value(1 - level, 2) * np.sqrt(greenwood) / -np.log(survival))
    curves = survival, survival**spread, survival ** (1 / spread)
    end = float(tables.follow_up[0, arm])
    return Median(*(_time_of_half(times, curve, end) for curve in curves))


def _time_of_half(times: Floats, curve: Floats, end: float) -> float:
    """The middle of the step, if the curve stays at exactly a half."""
    reached = np.flatnonzero(curve <= 0.5 + _DUST)
    if not len(reached):
        return math.nan
    first = int(reached[0])
    if curve[first] < 0.5 - _DUST:
        return float(times[first])
    return float(times[first] + np.append(times, end)[first + 1]) / 2
