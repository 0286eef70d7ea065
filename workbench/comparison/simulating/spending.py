"""A set of efficacy bounds, with the error that they are to spend, as a calibration sees them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from workbench.core.numerics import Floats
from workbench.sequential.crossing import Bounds
from workbench.simulation.draws import Draws


@dataclass(frozen=True, kw_only=True)
class Spending:
    key: str
    bounds: Bounds
    cumulative: Floats  # the error, by look
    level: float  # the most that was asked for, which stated bounds may miss
    binding: bool
    statistics: Callable[[Any], Draws]  # from a block of null trials, those that meet the bounds
    is_familywise: bool = False  # Any of them may spend the error; otherwise each has it all.

    def at_its_level(self) -> "Spending":
        return replace(self, cumulative=self.cumulative * (self.level / self.cumulative[-1]))

    @property
    def allowed(self) -> Floats:
        """The error of each tail, by look."""
        return self.cumulative / self.bounds.sides

    def lowest_bound(self, look: int, values: Floats, weights: Floats, spent: Floats) -> float:
        """The highest that any row of `values` needs: a tail, or a statistic with its own error."""
        planned = float(self.bounds.efficacy[look])
        if np.isinf(planned):
            return planned
        left = self.allowed[look] - spent
        return max(_lowest(*row, weights, planned) for row in zip(values, left, strict=True))


def _lowest(values: Floats, allowed: float, weights: Floats, planned: float) -> float:
    """The bound that the most weight passes without exceeding `allowed`.

    It lies between two values, so that ties in a discrete statistic fall on one side.
    """
    distinct, index = np.unique(np.round(values, 9), return_inverse=True)
    distinct, held = distinct[::-1], np.cumsum(np.bincount(index, weights)[::-1])
    passing = int(np.searchsorted(held, allowed * (1 + 1e-12), side="right"))
    if passing == 0:
        return (
            planned if planned > distinct[0] + 1e-6 else _between(distinct[0], distinct[0] + 1e-3)
        )
    if passing == len(distinct) or np.isinf(distinct[passing]):
        return _between(distinct[passing - 1] - 1e-3, distinct[passing - 1])
    return _between(distinct[passing], distinct[passing - 1])


def _between(low: float, high: float) -> float:
    """Near the middle, with no more digits than it takes, since a protocol will quote it."""
    middle = float(low + high) / 2
    rounded = (round(middle, digits) for digits in range(3, 10))
    return next((each for each in rounded if abs(each - middle) < 0.4 * (high - low)), middle)
