"""Analysis of covariance: two means, adjusted for each patient's value at baseline."""

import math
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from annotated_types import Gt, Lt
from numpy.random import Generator
from scipy.special import roots_genlaguerre

from workbench.contracts.roughness import Roughness
from workbench.core.numerics import Floats, Integers
from workbench.endpoints.means.samples import NONCENTRAL, Samples, moments, satterthwaite
from workbench.simulation.draws import Tested
from workbench.simulation.laws import Law, Normal, Sums

BaselineCorrelation = Annotated[
    float, Gt(-1), Lt(1), "Of the outcome with its baseline value, which is then adjusted for"
]
_NODES, _WEIGHTS = roots_genlaguerre(12, -0.5)


def adjusted(plain: Samples, correlation: float) -> Samples:
    """A baseline leaves the share 1 − r² of each variance (Frison and Pocock 1992)."""
    if not correlation:
        return plain
    left = math.sqrt(1 - correlation**2)
    other = plain.experimental_sd and plain.experimental_sd * left
    return Adjusted(**vars(replace(plain, sd=plain.sd * left, experimental_sd=other)))


@dataclass(frozen=True, kw_only=True)
class Adjusted(Samples):
    """Its SDs are those about the line. With `known_sd` the slope is known too."""

    def degrees_of_freedom(self, n1: float, n2: float) -> float | None:
        plain = super().degrees_of_freedom(n1, n2)
        return plain - 1 if plain and self.sd_ratio == 1 else plain

    def precisions(self, n1: float, n2: float) -> list[tuple[float, float]]:
        """Chance imbalance multiplies the noncentrality by √B, with B ~ Beta((N − 2)/2, ½).

        Since −ln B is nearly gamma, Gauss–Laguerre nodes serve.
        """
        if self.known_sd or self.sd_ratio != 1:
            return super().precisions(n1, n2)
        y = _NODES / ((n1 + n2 - 2) / 2)
        weights = _WEIGHTS * np.sqrt(y / -np.expm1(-y))
        return list(zip(np.exp(-y / 2).tolist(), (weights / weights.sum()).tolist(), strict=True))

    def formula(self) -> tuple[str, str]:
        if self.known_sd:
            return "z test of the analysis of covariance", ""
        unequal = " with unequal variances" * (self.sd_ratio != 1)
        return f"analysis of covariance{unequal}", NONCENTRAL

    def roughness(self, n1: float, n2: float) -> Roughness | None:
        if self.known_sd or self.sd_ratio == 1:
            return super().roughness(n1, n2 - 1)
        return Roughness(count=(min(n1, n2) - 1) / 2)

    def law(self) -> Law:
        return super().law() if self.known_sd else WithBaseline(is_sd_known=False)

    def compare(self, control: Sums, experimental: Sums, n1: Integers, n2: Integers) -> Tested:
        """Least squares with one slope. Its true value cancels, so it is taken as 0."""
        if self.known_sd:
            return super().compare(control, experimental, n1, n2)
        first, second = _Arm.of(control, n1, 1.0), _Arm.of(experimental, n2, self.sd_ratio)
        spread, imbalance = first.xx + second.xx, second.x - first.x
        slope = (first.xy + second.xy) / spread
        difference = self.beyond / self.sd + second.y - first.y - slope * imbalance
        squares1, squares2 = first.residual(slope), second.residual(slope)
        if self.sd_ratio == 1:
            df = n1 + n2 - 3.0
            variance = (squares1 + squares2) / df * (1 / n1 + 1 / n2 + imbalance**2 / spread)
            return self._test(difference, variance, df)
        # Each arm has its own variance, and gives up its share of the slope's degree of freedom.
        df1, df2 = n1 - 1 - first.xx / spread, n2 - 1 - second.xx / spread
        v1 = squares1 / df1 * (1 / n1 + (imbalance / spread) ** 2 * first.xx)
        v2 = squares2 / df2 * (1 / n2 + (imbalance / spread) ** 2 * second.xx)
        return self._test(difference, v1 + v2, satterthwaite(v1, v2, df1, df2))


@dataclass(frozen=True)
class _Arm:
    """The means of the baseline x and the outcome y, and their centred sums of products."""

    x: Floats
    y: Floats
    xx: Floats
    xy: Floats
    yy: Floats

    @classmethod
    def of(cls, sums: Sums, n: Integers, sd: float) -> "_Arm":
        (y, yy), (x, xx) = moments(sums, n), moments(sums[:, :, 4:], n)
        return cls(x, sd * y, xx, sd * (sums[:, :, 6] - n * x * y), sd**2 * yy)

    def residual(self, slope: Floats) -> Floats:
        return self.yy - 2 * slope * self.xy + slope**2 * self.xx


class WithBaseline(Normal):
    """The parts of `Normal`, and then Σx, Σx² and Σxy for an independent standard baseline x."""

    def completed(self, rng: Generator, sums: Sums, patients: Integers) -> Sums:
        total, _, within, freedom = np.moveaxis(sums, 2, 0)
        x = rng.standard_normal(patients.shape) * np.sqrt(patients)
        along = rng.standard_normal(patients.shape) * (freedom > 0)  # the outcomes' deviations
        across = 2 * rng.standard_gamma(np.maximum(freedom - 1, 0) / 2)
        mean = x / np.maximum(patients, 1)
        own = x, along**2 + across + mean * x, along * np.sqrt(within) + mean * total
        return np.dstack([sums, *own])
