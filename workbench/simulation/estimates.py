"""Simulated figures with their Monte Carlo error. Each holds only sums, so blocks can be added."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from workbench.core.numerics import critical_value

UNTILTED_SHARE = 0.25  # of the trials of importance sampling; no weight is above its reciprocal
_FEWEST_HITS = 100


@dataclass(frozen=True)
class Figure:
    estimate: float
    se: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Summary(ABC):
    trials: int
    total: float
    squares: float

    @classmethod
    def of(cls, values: NDArray[Any]) -> Self:
        """A trial whose value is not finite has none, and is left out."""
        if values.dtype == bool:
            hits = float(np.count_nonzero(values))
            return cls(len(values), hits, hits)
        known = values[np.isfinite(values)]
        return cls(len(known), float(known.sum()), float((known**2).sum()))

    def __add__(self, other: Self) -> Self:
        sums = self.total + other.total, self.squares + other.squares
        return type(self)(self.trials + other.trials, *sums)

    @abstractmethod
    def reported(self, level: float) -> Figure | int: ...


class Count(Summary):
    """How many trials had something happen."""

    def reported(self, level: float) -> int:
        return int(self.total)


class Mean(Summary):
    """With the standard error s/√n, and a normal interval."""

    @property
    def estimate(self) -> float:
        return self.total / self.trials if self.trials else math.nan

    @property
    def se(self) -> float:
        if self.trials < 2:
            return math.nan
        spread = max(self.squares - self.total * self.estimate, 0.0)
        return math.sqrt(spread / self.trials / (self.trials - 1))

    def interval(self, level: float) -> tuple[float, float]:
        margin = critical_value(1 - level, 2) * self.se
        return self.estimate - margin, self.estimate + margin

    def reported(self, level: float) -> Figure:
        return Figure(self.estimate, self.se, *self.interval(level))


class Rate(Mean):
    """A share of the trials, with the binomial standard error."""

    @property
    def se(self) -> float:
        return math.sqrt(self.estimate * (1 - self.estimate) / max(self.trials, 1))

    def interval(self, level: float) -> tuple[float, float]:
        return _exact_interval(self.total, self.trials, level)


class WeightedRate(Mean):
    """Of weights, or 0 for a trial without the outcome."""

    def __add__(self, other: Summary) -> Self:
        """Plain trials would add more noise than they take away."""
        return super().__add__(other) if isinstance(other, type(self)) else self

    def interval(self, level: float) -> tuple[float, float]:
        """That of a plain run with the same standard error (Korn and Graubard 1998).

        Heavy weights are rare, and a run that has met none looks too low and too precise. So the
        upper limit allows for one more trial with such a weight (Fay and Feuer 1997): ten times
        the usual one, or the largest possible if the run has too few to show what is usual.
        """
        heavy = 1 / UNTILTED_SHARE
        if self.total**2 > _FEWEST_HITS * self.squares:
            heavy = min(10 * self.squares / self.total, heavy)
        more = WeightedRate(self.trials + 1, self.total + heavy, self.squares + heavy**2)
        return self._as_if_plain(level)[0], more._as_if_plain(level)[1]

    def _as_if_plain(self, level: float) -> tuple[float, float]:
        rate, se = self.estimate, self.se
        if not (0 < rate < 1 and se > 0):
            return super().interval(level)
        trials = rate * (1 - rate) / se**2
        return _exact_interval(rate * trials, trials, level)


def _exact_interval(hits: float, trials: float, level: float) -> tuple[float, float]:
    """From quantiles of the beta distribution (Clopper and Pearson 1934)."""
    from scipy.special import betaincinv

    misses, tail = trials - hits, (1 - level) / 2
    lower = float(betaincinv(hits, misses + 1, tail)) if hits else 0.0
    upper = float(betaincinv(hits + 1, misses, 1 - tail)) if misses else 1.0
    return lower, upper


class GeometricMean(Mean):
    """Of values that are given as logarithms. The standard error is by the delta method."""

    def reported(self, level: float) -> Figure:
        mean, (lower, upper) = math.exp(self.estimate), self.interval(level)
        return Figure(mean, mean * self.se, math.exp(lower), math.exp(upper))


class RootMean(Mean):
    """Of values that are given as squares. The standard error is by the delta method."""

    def reported(self, level: float) -> Figure:
        root, (lower, upper) = math.sqrt(self.estimate), self.interval(level)
        se = self.se / (2 * root) if root else 0.0
        return Figure(root, se, math.sqrt(max(lower, 0.0)), math.sqrt(upper))
