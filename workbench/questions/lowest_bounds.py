"""Bounds that spend no more than they may, from the distribution of a statistic."""

import numpy as np

from workbench.core.numerics import Floats
from workbench.sequential.crossing import Bounds
from workbench.sequential.solve import Boundaries


def lowest_bound(values: Floats, weights: Floats, allowed: float, planned: float) -> float:
    """The bound that the most weight passes without exceeding `allowed`.

    It lies midway between two values, so that ties in a discrete statistic fall on one side.
    """
    distinct, index = np.unique(np.round(values, 9), return_inverse=True)
    distinct, held = distinct[::-1], np.cumsum(np.bincount(index, weights)[::-1])
    passing = int(np.searchsorted(held, allowed * (1 + 1e-12), side="right"))
    if np.isinf(planned) or not len(distinct):
        return planned
    if passing == 0:
        return max(planned, float(distinct[0]) + 1e-6)
    if passing == len(distinct) or np.isinf(distinct[passing]):
        return float(distinct[passing - 1]) - 1e-6
    return float(distinct[passing - 1] + distinct[passing]) / 2


def with_efficacy(boundaries: Boundaries, efficacy: Floats) -> Bounds:
    """Futility stays as planned, but cannot lie above efficacy."""
    futility = np.minimum(boundaries.bounds.futility, efficacy)
    futility[-1] = efficacy[-1]
    return Bounds(efficacy, futility, boundaries.rule.sides)
