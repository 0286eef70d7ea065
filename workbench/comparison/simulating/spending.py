"""A set of efficacy bounds, with the error that they are to spend, as a calibration sees them."""

from collections.abc import Callable
from dataclasses import dataclass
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
    binding: bool
    statistics: Callable[[Any], Draws]  # from a block of null trials, those that meet the bounds
    is_familywise: bool = False  # Any of them may spend the error; otherwise each has it all.

    def lowest_bound(self, look: int, values: Floats, weights: Floats, allowed: float) -> float:
        """The bound that the most weight passes without exceeding `allowed`.

        It lies midway between two values, so that ties in a discrete statistic fall on one side.
        """
        planned = float(self.bounds.efficacy[look])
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
