"""The distribution of a count over the looks, and the bounds that it meets.

A count here is of the outcomes that favour the design's side, so that many of them reject.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from workbench.core.numerics import Floats
from workbench.sequential.binomial import advance
from workbench.sequential.crossing import Stops


class Look(NamedTuple):
    """Reject at `high` or more, and at `low` or fewer; stop for futility at the counts in `futile`.

    A bound that no count meets lies outside 0 to n.
    """

    n: int
    high: int
    low: int
    futile: range

    def leaving(self, mass: Floats, obeys_futility: bool = True) -> tuple[float, float, float]:
        """Take those who stop out of `mass`, and give their chances: above, below, for futility."""
        futile = self.futile if obeys_futility else range(0)
        chances = []
        for region in (
            slice(self.high, None),
            slice(self.low + 1),
            slice(futile.start, futile.stop),
        ):
            chances.append(float(mass[region].sum()))
            mass[region] = 0
        return chances[0], chances[1], chances[2]


@dataclass(frozen=True)
class CountBounds:
    looks: Sequence[Look]

    def stops(
        self, chance: float, obeys_futility: bool = True, start: Floats | None = None
    ) -> Stops:
        """Exact, by convolution from look to look (Schultz and others 1973).

        `start` is the distribution of the count in a trial that is under way.
        """
        mass, found = np.ones(1) if start is None else start, []
        for look in self.looks:
            mass = advance(mass, look.n, chance)
            found.append(look.leaving(mass, obeys_futility))
        above, below, futility = np.array(found).T
        futility[-1] += mass.sum()
        return Stops(above, below, futility)


@lru_cache(maxsize=64)
def exact_z(n: int, null: float, sides: int) -> Floats:
    """For 0 to n, the z of the exact one-sided p-value, P(count ≥ x); it rises with the count.

    With two sides it is that of the smaller tail, negative for the lower one, or 0 if neither
    tail is below a half.
    """
    from scipy.special import bdtr, bdtrc, ndtri

    counts = np.arange(n + 1)
    at_least = np.append(1.0, bdtrc(counts[:-1], n, null))
    at_most = bdtr(counts, n, null)
    upper, lower = -ndtri(np.maximum(at_least, 1e-300)), ndtri(np.maximum(at_most, 1e-300))
    if sides == 2:
        return np.asarray(np.maximum(upper, 0.0) + np.minimum(lower, 0.0))
    # A p-value near 1 has lost its digits, but its complement has not.
    return np.where(at_least < 0.5, upper, np.append(-np.inf, lower[:-1]))
