"""A solved design, whatever its endpoint."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from workbench.endpoints.formula.method import Direction
from workbench.endpoints.request import Request
from workbench.numerics import Floats
from workbench.sequential.crossing import Bounds, Stops
from workbench.sequential.solve import Boundaries
from workbench.simulation.draws import Trials


@dataclass(frozen=True)
class Forecast:
    """How the trial is expected to run under one hypothesis."""

    bounds: Bounds
    information: Floats
    means: Floats  # of z; in a two-sided design, towards the design's effect
    amounts: Mapping[str, Floats]  # n, events and duration at each look

    @cached_property
    def stops(self) -> Stops:
        return self.bounds.stops(self.information, self.means)

    @cached_property
    def ignoring_futility(self) -> Stops:
        return self.bounds.without_futility().stops(self.information, self.means)

    def expected(self, amount: str) -> float:
        return self.stops.expected(self.amounts[amount])

    def expected_by_stata(self, amount: str) -> float:
        """Stata's figure under nonbinding futility, whose weights add to more than 1."""
        return float((self.ignoring_futility.efficacy + self.stops.futility) @ self.amounts[amount])


@dataclass(frozen=True)
class Estimate:
    """On the scale of the effect key and, where that is one arm's value, as a difference too."""

    estimate: float | None
    lower: float | None
    upper: float | None
    difference: "Estimate | None" = None


@dataclass(frozen=True)
class SimulatedTest:
    """A test that the simulator runs, and the chance of rejecting that the formula gives it."""

    key: str
    title: str
    rejection: float | None


@dataclass(frozen=True, kw_only=True)
class Plan(ABC):
    request: Request
    boundaries: Boundaries
    solved_for: str
    direction: Direction
    favourable: Direction
    null: Forecast
    alternative: Forecast
    power: float
    warnings: list[str] = field(default_factory=list)

    @property
    def orientation(self) -> float:
        """1 if a positive z means an effect above the null value, and −1 if below."""
        side = self.direction if self.request.rule.sides == 1 else self.favourable
        return 1.0 if side == "upper" else -1.0

    @property
    def lean(self) -> float:
        """The sign of z in the design's direction."""
        return self.orientation if self.direction == "upper" else -self.orientation

    @property
    def alpha(self) -> float:
        rule = self.request.rule
        if self.boundaries.looks == 1:
            return rule.alpha
        return float(
            (self.null.stops if rule.binding else self.null.ignoring_futility).efficacy.sum()
        )

    @property
    def follows_information(self) -> bool:
        """Whether each trial recomputes its bounds at the information that it reaches."""
        return False

    @property
    def size_unit(self) -> str:
        """What early stopping saves."""
        return next((each for each in ("events", "n") if each in self.null.amounts), "information")

    @property
    def effect_range(self) -> tuple[float, float]:
        return -np.inf, np.inf

    def largest_expected(self, amount: str) -> float | None:
        amounts = self.alternative.amounts[amount]
        if self.boundaries.looks == 1:
            return float(amounts[-1])
        return self.boundaries.bounds.largest_expected(self.null.information, amounts)

    def effect_of_bound(self, z: float, look: int) -> float | None:
        return self.effect_at(z, float(self.null.information[look]))

    def estimate(self, z: float, lower: float, upper: float, fraction: float) -> Estimate:
        """An estimate and its confidence limits, each given as the z that it would have."""
        if self.orientation < 0:
            lower, upper = upper, lower
        middle, least, most = (self.effect_at(each, fraction) for each in (z, lower, upper))
        return Estimate(middle, least, most)

    def how_to_fix_size(self, size: int) -> str:
        return f"set design.n to {size}"

    def doubt_about(self, z: float, fraction: float) -> str | None:
        """Why an observed z cannot have come from the trial as designed, if it cannot."""
        return None

    @abstractmethod
    def effect_at(self, z: float, fraction: float) -> float | None:
        """The estimate that gives this z at this information; None if there is no such scale."""

    @abstractmethod
    def information_levels(self) -> Floats:
        """One over the variance of the estimate at each look."""

    @abstractmethod
    def at_effect(self, effect: float) -> tuple[float, Forecast]:
        """The power and course of this very trial under another effect."""

    @abstractmethod
    def figures(self) -> dict[str, Any]:
        """The analytic results that depend on the kind of endpoint."""

    @abstractmethod
    def description(self) -> dict[str, Any]:
        """What a reader needs to be told about the method."""


@dataclass(frozen=True, kw_only=True)
class EndpointPlan(Plan):
    """A plan with data behind it, which can therefore be simulated."""

    @property
    @abstractmethod
    def simulated_n(self) -> int:
        """The maximum size in whole patients."""

    @abstractmethod
    def tests(self) -> list[SimulatedTest]:
        """The primary test first."""

    @abstractmethod
    def null_trials(self) -> Trials: ...

    @abstractmethod
    def alternative_trials(self, truth: Any) -> Trials:
        """`truth` is an endpoint that replaces the design's assumptions, or None."""


def canonical(
    bounds: Bounds, information: Floats, drift: float, amounts: Mapping[str, Floats]
) -> Forecast:
    return Forecast(bounds, information, drift * np.sqrt(information), amounts)


def against_direction(direction: str, effect: str) -> str:
    return f"a one-sided test of the {direction} side cannot detect {effect}, which is on the other"
