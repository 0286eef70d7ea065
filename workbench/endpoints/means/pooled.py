"""The SD of all outcomes together, and the t test of a trial that is sized by it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv, ndtr, stdtrit

from workbench.core.numerics import Floats, normal_cdf
from workbench.methods.pooled import Arms, Nodes, Pooled, Solve, by_distinct, normal_nodes
from workbench.simulation.laws import Sums

_STEPS = 16  # to a doubling of the variance, between which the size is straight
_LATER, _LATER_WEIGHTS = np.polynomial.hermite_e.hermegauss(6)


@dataclass(frozen=True, kw_only=True)
class PooledMeans(Pooled):
    difference: float
    null_difference: float
    sd: float
    experimental_sd: float
    known_sd: bool
    baseline_correlation: float

    keys = ("pooled_sd",)

    def in_words(self, stated: Sequence[str]) -> str:
        return "the standard deviation of all outcomes together, not adjusted for the effect"

    def expected(self, allocation: float) -> tuple[float, ...]:
        between = allocation * (self.difference / (1 + allocation)) ** 2
        return (math.sqrt(self._within(1, allocation) + between),)

    def assumed(
        self, found: Sequence[float], allocation: float, stated: Sequence[str]
    ) -> Mapping[str, float]:
        """Unequal SDs keep their ratio."""
        if "experimental_sd" not in stated:
            return {"sd": found[0]}
        factor = found[0] / math.sqrt(self._within(1, allocation))
        return {"sd": factor * self.sd, "experimental_sd": factor * self.experimental_sd}

    def needed(self, found: Floats, allocation: float, solve: Solve) -> Floats:
        def at(step: float) -> float:
            return solve((self.sd * 2 ** (step / _STEPS / 2),))

        variances = np.maximum((found[0] / self.sd) ** 2, 1e-6)
        steps = np.floor(_STEPS * np.log2(variances))
        share = (variances / 2 ** (steps / _STEPS) - 1) / (2 ** (1 / _STEPS) - 1)
        return np.asarray((1 - share) * by_distinct(steps, at) + share * by_distinct(steps + 1, at))

    def seen(self, control: Sums, experimental: Sums, n1: int, n2: int) -> Floats:
        total1, squares1 = self._outcomes(control[:, 0], self.sd)
        total2, squares2 = self._outcomes(experimental[:, 0], self.experimental_sd)
        within = squares1 - total1**2 / n1 + squares2 - total2**2 / n2
        between = (self.difference + total2 / n2 - total1 / n1) ** 2 / (1 / n1 + 1 / n2)
        return np.sqrt((within + between) / (n1 + n2 - 1))[None]

    def _outcomes(self, sums: Floats, sd: float) -> tuple[Floats, Floats]:
        """Their sum and squares. With a baseline, what is drawn is the distance from its line."""
        total, squares = sums[:, 0], sums[:, 1]
        if self.baseline_correlation:
            left, slope = sd * math.sqrt(1 - self.baseline_correlation**2), self._slope
            x, xx, xy = sums[:, 4:].T
            return (
                left * total + slope * x,
                left**2 * squares + 2 * left * slope * xy + slope**2 * xx,
            )
        return sd * total, sd**2 * squares

    @property
    def _slope(self) -> float:
        return self.sd * self.baseline_correlation

    def _within(self, n1: float, n2: float) -> float:
        return (n1 * self.sd**2 + n2 * self.experimental_sd**2) / (n1 + n2)

    def nodes(self, n1: float, n2: float) -> Nodes:
        return self._grid(n1, n2, 61)[2]

    def _grid(self, n1: float, n2: float, count: int) -> tuple[Floats, Floats, Nodes]:
        """The first stage's deviate, and its squares within the arms in units of their variance."""
        (scores, weights), (others, other_weights) = normal_nodes(count, 6.0), normal_nodes(61)
        deviates, squares = (
            each.ravel() for each in np.meshgrid(scores, _chi_squared(n1 + n2 - 2, others))
        )
        se = math.sqrt(self.sd**2 / n1 + self.experimental_sd**2 / n2)
        between = (self.difference + se * deviates) ** 2 / (1 / n1 + 1 / n2)
        sds = np.sqrt((self._within(n1, n2) * squares + between) / (n1 + n2 - 1))
        return deviates, squares, Nodes(sds[None], np.outer(other_weights, weights).ravel())

    @property
    def is_exact(self) -> bool:
        return self.sd == self.experimental_sd and not self.baseline_correlation

    def rejections(self, n1: float, n2: float, arms: Arms, bound: float) -> tuple[float, float]:
        """Over the first stage's mean and variance, and the second's variance (Lu 2016)."""
        smallest = sum(float(each[0]) for each in arms(np.zeros((1, 1))))
        is_abrupt = smallest < 1.05 * (n1 + n2)  # With no second stage, a chance is 0 or 1.
        deviates, squares, (found, weights) = self._grid(n1, n2, 801 if is_abrupt else 121)
        first, second = arms(found)
        sizes, places = np.unique(first + second, return_inverse=True)
        precision, added = 1 / (1 / first + 1 / second), sizes - (n1 + n2)
        t = np.minimum(1 / (1 / n1 + 1 / n2) / precision, 1 - 1e-9)
        drift = (self.difference - self.null_difference) / self.sd * np.sqrt(precision)
        z1 = deviates + drift * np.sqrt(t)
        critical = -stdtrit(sizes - 2, normal_cdf(-bound))
        steepness = ((sizes - 2) / critical**2)[places]
        later = _chi_squared(np.maximum(added - 1, 1e-9), _LATER[:, None])[:, places]

        def chance(side: float) -> float:
            centre, spread = side * (np.sqrt(t) * z1 + (1 - t) * drift), np.sqrt(1 - t)
            if self.known_sd:
                return float(weights @ ndtr((centre - bound) / spread))
            lowest, highest = _rejected(side * z1, t, squares + later, steepness)
            between = ndtr((centre - lowest) / spread) - ndtr((centre - highest) / spread)
            at_once = side * z1 > np.sqrt(squares / steepness)
            going_on = _LATER_WEIGHTS @ between / _LATER_WEIGHTS.sum()
            return float(weights @ np.where(added[places] > 0, going_on, at_once))

        return chance(1.0), chance(-1.0)


def _chi_squared(df: Floats | float, scores: Floats) -> Floats:
    return np.asarray(2 * gammaincinv(df / 2, ndtr(scores)))


def _rejected(z1: Floats, t: Floats, squares: Floats, steepness: Floats) -> tuple[Floats, Floats]:
    """The positive z for which steepness·z² exceeds squares + (z₁ − z√t)²/(1 − t).

    The last term is the residual that comes from the two stages' differing.
    """
    a, b, c = steepness - t / (1 - t), np.sqrt(t) * z1 / (1 - t), squares + z1**2 / (1 - t)
    discriminant = b**2 + a * c
    root = np.sqrt(np.where(discriminant > 0, discriminant, np.nan))
    lowest, highest = (c / np.where(each > 0, each, 1e-200) for each in (b + root, b - root))
    return lowest, highest
