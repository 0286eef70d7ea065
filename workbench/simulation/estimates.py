"""Simulated figures with their Monte Carlo error."""

import math
from dataclasses import dataclass

from scipy.special import betaincinv

from workbench.numerics import critical_value


class Estimate:
    """Anything with a value, a standard error and an interval."""

    estimate: float
    se: float

    def interval(self, level: float) -> tuple[float, float]:
        margin = critical_value(1 - level, 2) * self.se
        return self.estimate - margin, self.estimate + margin

    def figure(self, level: float) -> dict[str, float]:
        lower, upper = self.interval(level)
        return {"estimate": self.estimate, "se": self.se, "lower": lower, "upper": upper}


class Rate(Estimate):
    def __init__(self, count: float, trials: int) -> None:
        self.count, self.trials = float(count), trials
        self.estimate = self.count / trials
        self.se = math.sqrt(self.estimate * (1 - self.estimate) / trials)

    def interval(self, level: float) -> tuple[float, float]:
        """Clopper–Pearson."""
        hits, misses, tail = self.count, self.trials - self.count, (1 - level) / 2
        lower = float(betaincinv(hits, misses + 1, tail)) if hits else 0.0
        upper = float(betaincinv(hits + 1, misses, 1 - tail)) if misses else 1.0
        return lower, upper


class Mean(Estimate):
    def __init__(self, trials: float, total: float, squares: float) -> None:
        self.estimate = float(total / trials) if trials else math.nan
        spread = max(squares - total * self.estimate, 0.0)
        self.se = math.sqrt(spread / trials / (trials - 1)) if trials > 1 else math.nan


@dataclass
class GeometricMean(Estimate):
    logarithm: Mean

    def __post_init__(self) -> None:
        self.estimate = math.exp(self.logarithm.estimate)
        self.se = self.estimate * self.logarithm.se

    def interval(self, level: float) -> tuple[float, float]:
        lower, upper = self.logarithm.interval(level)
        return math.exp(lower), math.exp(upper)
