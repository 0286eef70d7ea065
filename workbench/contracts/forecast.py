"""How a trial is expected to run."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.core.numerics import Floats
from workbench.sequential.crossing import Bounds, Stops, ZDistribution


@dataclass(frozen=True)
class Forecast:
    """How the trial is expected to run under one hypothesis."""

    bounds: Bounds
    information: Floats
    means: Floats  # of z; in a two-sided design, towards the design's effect
    amounts: Mapping[str, Floats]  # n, events and duration at each look
    sds: Floats | float = 1.0  # of z, by which the bounds and the means have been divided
    mean_amounts: Mapping[str, Floats] | None = None  # where chance moves a look off its course

    @classmethod
    def canonical(
        cls, bounds: Bounds, information: Floats, drift: float, amounts: Mapping[str, Floats]
    ) -> "Forecast":
        """z has mean drift·√t at the fraction t (Jennison and Turnbull 2000, chapter 3)."""
        return cls(bounds, information, drift * np.sqrt(information), amounts)

    @classmethod
    def of(cls, bounds: Bounds, z: ZDistribution, amounts: Mapping[str, Floats]) -> "Forecast":
        """Dividing z, and so its bounds, by its SD gives it the canonical distribution."""
        scaled = Bounds(bounds.efficacy / z.sds, bounds.futility / z.sds, bounds.sides)
        return cls(scaled, z.fractions, z.means / z.sds, amounts, z.sds)

    @cached_property
    def stops(self) -> Stops:
        return self.bounds.stops(self.information, self.means)

    @cached_property
    def ignoring_futility(self) -> Stops:
        return self.bounds.without_futility().stops(self.information, self.means)

    def expected(self, amount: str) -> float:
        return self.stops.expected((self.mean_amounts or self.amounts)[amount])

    def expected_by_stata(self, amount: str) -> float:
        """Stata's figure under nonbinding futility, whose weights add to more than 1."""
        return float((self.ignoring_futility.efficacy + self.stops.futility) @ self.amounts[amount])
