"""Two normal samples and their t test: the model that every method for two means states."""

import math
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from workbench.contracts.roughness import Roughness
from workbench.core.numerics import Floats, Integers
from workbench.methods.tails import both_reject, mean_power, wald_test
from workbench.simulation.draws import Tested
from workbench.simulation.laws import Law, Normal, Sums

NONCENTRAL = "the noncentral t distribution"
KnownSD = Annotated[bool, "Use a z test, not a t test"]
Margin = Annotated[float, "A margin, or two limits of equivalence"]


@dataclass(frozen=True, kw_only=True)
class Samples:
    """The test is Student's (1908) if the SDs are equal, and otherwise Welch's (1947)."""

    beyond: float  # the true difference, less that under the null
    sd: float
    experimental_sd: float | None = None
    known_sd: bool = False

    @property
    def sd_ratio(self) -> float:
        return (self.experimental_sd or self.sd) / self.sd

    def statistic(self, n1: float, n2: float) -> float:
        """The noncentrality: beyond / √(sd₁²/n₁ + sd₂²/n₂)."""
        return self.beyond / self.sd / math.sqrt(1 / n1 + self.sd_ratio**2 / n2)

    def degrees_of_freedom(self, n1: float, n2: float) -> float | None:
        if self.known_sd:
            return None
        if self.sd_ratio == 1:
            return n1 + n2 - 2
        return float(satterthwaite(1 / n1, self.sd_ratio**2 / n2, n1 - 1, n2 - 1))

    def precisions(self, n1: float, n2: float) -> list[tuple[float, float]]:
        """The factors that chance may put on the noncentrality, each with its weight."""
        return [(1.0, 1.0)]

    def power(self, n1: float, n2: float, alpha: float, sides: int, direction: str) -> float:
        shift, df = self.statistic(n1, n2), self.degrees_of_freedom(n1, n2)
        return sum(
            weight * mean_power(factor * shift, df, alpha, sides, direction)
            for factor, weight in self.precisions(n1, n2)
        )

    def both_reject(self, n1: float, n2: float, alpha: float, shifts: tuple[float, float]) -> float:
        factors, weights = np.array(self.precisions(n1, n2)).T
        df = self.degrees_of_freedom(n1, n2)
        assert df
        return float((weights * both_reject(np.outer(shifts, factors), df, alpha)).sum())

    def fewest(self) -> float | None:
        return None

    def sequences(self) -> bool:
        return False

    def formula(self) -> tuple[str, str]:
        if self.known_sd:
            return "z test with known SDs", ""
        return "pooled t test" if self.sd_ratio == 1 else "Satterthwaite's t test", NONCENTRAL

    def roughness(self, n1: float, n2: float) -> Roughness | None:
        if self.known_sd:
            return Roughness()
        if self.sd_ratio == 1:
            return Roughness(count=(n1 + n2 - 2) / 2.5, is_exact_once=True)
        return Roughness(count=min(n1, n2) - 1)

    def law(self) -> Law:
        return Normal(self.known_sd)

    def compare(self, control: Sums, experimental: Sums, n1: Integers, n2: Integers) -> Tested:
        (means1, squares1), (means2, squares2) = moments(control, n1), moments(experimental, n2)
        ratio = self.sd_ratio
        difference = self.beyond / self.sd + ratio * means2 - means1
        if self.known_sd:
            return self._test(difference, 1 / n1 + ratio**2 / n2)
        if ratio == 1:
            df = n1 + n2 - 2.0
            variance = (squares1 + squares2) / df * (1 / n1 + 1 / n2)
            return self._test(difference, variance, df)
        first, second = squares1 / (n1 - 1.0) / n1, ratio**2 * squares2 / (n2 - 1.0) / n2
        df = satterthwaite(first, second, n1 - 1, n2 - 1)
        return self._test(difference, first + second, df)

    def _test(self, difference: Floats, variance: Any, df: Any = None) -> Tested:
        """Trials are drawn in units of the SD."""
        return wald_test(self.sd * difference, self.sd * np.sqrt(variance), df)


def satterthwaite(first: Any, second: Any, df1: Any, df2: Any) -> Any:
    """(v₁ + v₂)² / Σ v²/df, from the variances of two means (Satterthwaite 1946)."""
    return (first + second) ** 2 / (first**2 / df1 + second**2 / df2)


def moments(sums: Sums, n: Integers) -> tuple[Floats, Floats]:
    """The mean and the centred sum of squares, as [trial, look]."""
    means = sums[:, :, 0] / n
    return means, sums[:, :, 1] - n * means**2
