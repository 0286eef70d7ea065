"""One comparison as solved, whatever its endpoint, in parts by who asks for them."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from workbench.contracts.description import Description, Estimate, Figures
from workbench.contracts.forecast import Forecast
from workbench.contracts.in_hand import LookInHand
from workbench.contracts.prospect import Prospect
from workbench.contracts.request import Direction, Request
from workbench.contracts.roughness import Roughness
from workbench.core.errors import refusal
from workbench.core.numerics import Floats
from workbench.core.plain import EMPTY, Keys
from workbench.report.formats import label
from workbench.report.pictures import Picture
from workbench.sequential.crossing import Stops
from workbench.sequential.solve import Boundaries
from workbench.sequential.timetable import Timetable


class Nuisance(NamedTuple):
    """An endpoint key that the null hypothesis leaves open, and plausible values of it."""

    key: str
    values: Sequence[float]
    direction: Direction | None  # of the test, which other values must not turn


class Contrast(NamedTuple):
    """The difference, or the logarithm of the ratio, that a test estimates."""

    is_ratio: bool
    null: float  # on that scale


@dataclass(frozen=True, kw_only=True)
class Solved(ABC):
    """What a solver gives, and what everyone asks."""

    request: Request
    boundaries: Boundaries
    solved_for: str
    direction: Direction
    favourable: Direction
    null: Forecast
    alternative: Forecast
    power: float
    is_corrected: bool = False  # It spends less than its bounds would, as with a correction.
    warnings: tuple[str, ...] = ()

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
        if self.boundaries.is_fixed and not self.is_corrected:
            return self.request.rule.alpha
        return float(self.alpha_by_look.sum())

    @property
    def alpha_by_look(self) -> Floats:
        return self._false_stops.efficacy

    @property
    def alpha_benefit(self) -> float:
        """The part of it that lies on the side of the design's own effect."""
        stops = self._false_stops
        on_that_side = stops.above if self.lean > 0 else stops.below
        return self.alpha * float(on_that_side.sum() / max(stops.efficacy.sum(), 1e-300))

    @property
    def _false_stops(self) -> Stops:
        return self.null.stops if self.request.rule.binding else self.null.ignoring_futility

    @property
    def size_unit(self) -> str:
        """What early stopping saves."""
        return next((each for each in ("events", "n") if each in self.null.amounts), "information")

    @property
    def planned_boundaries(self) -> Boundaries:
        """Before any date moves a look."""
        return self.boundaries


class Reported(Solved):
    """What a result asks."""

    @abstractmethod
    def figures(self) -> Figures: ...

    @abstractmethod
    def description(self) -> Description: ...

    @property
    def alpha_spent(self) -> Floats:
        return np.cumsum(self.alpha_by_look) if self.is_corrected else self.boundaries.alpha_spent

    @property
    def beta_spent(self) -> Floats:
        return self.boundaries.beta_spent

    @property
    def power_distant(self) -> float | None:
        """By a formula that holds far from the null, if the test has one."""
        return None

    @property
    def exact_test(self) -> str | None:
        """The key that would ask for an exact test in place of its own, if there is one."""
        return None

    def roughness(self) -> Roughness | None:
        """None if it is not known. A plan with no data, or with exact chances, has none at all."""
        return Roughness()

    def largest_expected(self, amount: str) -> float | None:
        amounts = self.alternative.amounts[amount]
        if self.boundaries.looks == 1:
            return float(amounts[-1])
        return self.boundaries.bounds.largest_expected(self.null.information, amounts)

    def size_keys(self) -> Keys:
        """By section, those that state its size."""
        figures = self.figures()
        design = {"design": {"n": figures.n, "rounding": self.request.rounding}}
        return design if figures.n else {**design, "endpoint": {"events": figures.events}}

    def look_keys(self) -> Keys:
        """Those that keep its looks where they are, if other bounds could move them."""
        return {}

    def nuisance(self) -> Nuisance | None:
        return None

    def how_to_fix_size(self, size: int) -> str:
        return f"set design.n to {size}"


class Monitored(Solved):
    """What the looks of a running trial ask: when they should come, and what a z means."""

    @abstractmethod
    def full_information(self) -> tuple[str, float]:
        """The key of `observed` that measures information, and its planned maximum."""

    @abstractmethod
    def effect_at(self, z: float, fraction: float) -> float | None:
        """The estimate that gives this z at this information; None if there is no such scale."""

    @property
    def expected_fractions(self) -> Floats:
        """The shares of the planned information that the looks should have, if the design holds."""
        return self.boundaries.information

    @property
    def timetable(self) -> Timetable:
        looks = self.boundaries.information, self.null.information, self.expected_fractions
        return Timetable(*self.full_information(), *looks, self.request.rule)

    def effect_of_bound(self, z: float, look: int) -> float | None:
        return self.effect_at(z, float(self.null.information[look]))

    def estimate(self, z: float, lower: float, upper: float, fraction: float) -> Estimate:
        """An estimate and its confidence limits, each given as the z that it would have."""
        least, most = (lower, upper) if self.orientation > 0 else (upper, lower)
        estimate, low, high = (self.effect_at(each, fraction) for each in (z, least, most))
        return Estimate(estimate, low, high)

    def with_figures(self, looks: Sequence[LookInHand]) -> tuple[Self, Floats]:
        """With estimates that rest on these data, and its z at each look."""
        message = "is for two-means and two-proportions, with single patients; give z and n"
        raise refusal("observed.control", message)

    def assumed_in_estimates(self) -> Mapping[str, float]:
        """The planning values that turn a z into an estimate, by key."""
        return EMPTY

    def doubt_about(self, z: float, fraction: float) -> str | None:
        """Why an observed z cannot have come from the trial as designed, if it cannot."""
        return None


class Plotted(Reported):
    """What curves over the effect ask."""

    @abstractmethod
    def at_effect(self, effect: float) -> tuple[float, Forecast]:
        """The power and course of this very trial under another effect."""

    @abstractmethod
    def effect_for_axis(self, drift: float) -> float:
        """Roughly the effect that gives the last z this mean, and always within the scale."""

    @abstractmethod
    def information_levels(self) -> Floats:
        """One over the variance of the estimate at each look."""

    @property
    def contrast(self) -> Contrast | None:
        """That of its `information_levels`, if they have one."""
        return None

    def as_designed(self) -> Prospect:
        return Prospect.of(self.power, self.alternative, float(self.alternative.means[-1]), False)

    @property
    def effect_range(self) -> tuple[float, float]:
        return -np.inf, np.inf

    @property
    def effect_label(self) -> str:
        described = self.description()
        return label(described.effect if described.control is None else described.effect_name)

    def pictures(self) -> list[Picture]:
        """Of what the endpoint assumes."""
        return []


class Plan(Plotted, Monitored):
    """All that a design with no data may ask. `drawing` adds what the simulator does."""
