"""Kaplan–Meier survival and restricted mean survival time (RMST) at chosen horizons."""

from typing import NamedTuple

import numpy as np

from workbench.core.compiled import kernel
from workbench.core.numerics import Flags, Floats
from workbench.endpoints.survival.statistics.risk_tables import RiskTables

COMBINED_TEST_HORIZONS = 10


class Estimates(NamedTuple):
    """A quantity and its variance, as [trial, arm, horizon]."""

    value: Floats
    variance: Floats

    @property
    def difference(self) -> Floats:
        return self.value[:, 1] - self.value[:, 0]

    @property
    def difference_variance(self) -> Floats:
        return self.variance[:, 0] + self.variance[:, 1]


class Curves(NamedTuple):
    survival: Estimates
    rmst: Estimates


def kaplan_meier(tables: RiskTables, horizons: Floats) -> Curves:
    """Both arms at increasing horizons [trial, horizon]. Past its follow-up a curve stays flat.

    S = Π(1 − d/y) over the event times (Kaplan and Meier 1958), with the variance S²·Σ d/(y(y − d))
    (Greenwood 1926). RMST is the area under S (Irwin 1949).
    """
    figures = _walk(tables, horizons)
    return Curves(Estimates(figures[0], figures[1]), Estimates(figures[2], figures[3]))


def past_follow_up(tables: RiskTables, curves: Curves, horizon: float) -> Flags:
    """Trials in which an arm's curve ends above zero before the horizon."""
    unknown = (tables.follow_up < horizon) & (curves.survival.value[:, :, -1] > 0)
    return np.asarray(unknown.any(axis=1))


@kernel
def _walk(tables: RiskTables, horizons: Floats) -> Floats:
    """Survival, its Greenwood variance, RMST and its variance, in one pass over each table.

    With g the Greenwood term of an event and A the area from it to the present, the variance of
    the RMST is Σ g·A². Keeping Σ g and Σ g·A lets it grow by positive terms alone.
    """
    trials, count = horizons.shape
    figures = np.empty((4, trials, 2, count))
    surviving, term = np.empty(tables.time.shape[1]), np.empty(tables.time.shape[1])
    for trial in range(trials):
        rows, time = np.uint64(tables.rows[trial]), tables.time[trial]
        for arm in range(2):
            at_risk, events = tables.at_risk[trial, arm], tables.events[trial, arm]
            for each in range(tables.rows[trial]):
                before, after = float(at_risk[each]), float(at_risk[each] - events[each])
                scaled = (before - after) / max(before * after, 1.0)
                term[each] = scaled if after > 0 else 0.0
                surviving[each] = 1 - scaled * after if after > 0 else 1.0 * (before == 0)
            survival, now, row = 1.0, 0.0, np.uint64(0)
            area = greenwood = moment = variance = 0.0
            for point in range(count):
                horizon = horizons[trial, point]
                while True:
                    at_event = row < rows and time[row] <= horizon
                    until = time[row] if at_event else horizon
                    strip = survival * (until - now)
                    variance += strip * (2 * moment + strip * greenwood)
                    moment += strip * greenwood
                    area += strip
                    now = until
                    if not at_event:
                        break
                    survival *= surviving[row]
                    greenwood += term[row]
                    row += np.uint64(1)
                figures[0, trial, arm, point] = survival
                figures[1, trial, arm, point] = survival**2 * greenwood
                figures[2, trial, arm, point] = area
                figures[3, trial, arm, point] = variance
    return figures


@kernel
def combined_test_horizons(tables: RiskTables) -> Floats:
    """Equally spaced times from the 30th centile of the pooled event times to the last.

    The centile lies at rank 0.3 (d + 1) among the d events, as in Stata's `centile`.
    """
    horizons = np.empty((len(tables.rows), COMBINED_TEST_HORIZONS))
    for trial in range(len(tables.rows)):
        rows, time, events = tables.rows[trial], tables.time[trial], tables.events[trial]
        first = last = 0.0
        if rows:
            total = 0
            for row in range(rows):
                total += events[0, row] + events[1, row]
            rank = max(0.3 * (total + 1), 1.0)
            row, seen = 0, events[0, 0] + events[1, 0]
            while seen < int(rank):
                row += 1
                seen += events[0, row] + events[1, row]
            first, last = time[row], time[rows - 1]
            if seen == int(rank) and row + 1 < rows:
                first += (rank - seen) * (time[row + 1] - first)
        for point in range(COMBINED_TEST_HORIZONS):
            horizons[trial, point] = first + (last - first) * point / (COMBINED_TEST_HORIZONS - 1)
    return horizons
