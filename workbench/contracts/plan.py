"""One comparison as solved, whatever its endpoint: all that a design may ask of it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from workbench.contracts.growth import Growth
from workbench.contracts.request import Direction, Request
from workbench.contracts.words import by_arm_name
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, Integers
from workbench.core.plain import optional
from workbench.report.formats import label
from workbench.report.pictures import Picture
from workbench.sequential.crossing import Bounds, Stops, ZDistribution
from workbench.sequential.solve import Boundaries
from workbench.sequential.timetable import Timetable
from workbench.simulation.draws import Drawing, Draws, Foresight, Trials

if TYPE_CHECKING:
    from workbench.contracts.endpoint import Endpoint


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


@dataclass(frozen=True, kw_only=True)
class Description:
    """The `method` part of a result: the words that tables need, with no endpoint at hand."""

    name: str | None = optional()
    title: str
    formula: str | None = optional()
    hypothesis: str | None = optional()
    effect: str  # the key that holds it
    scale: str | None  # what a bound means in words, if the test estimates anything
    null: float
    null_is_control: bool | None = optional()
    control: float | None = optional()  # its value, where the effect is the other arm's
    columns: Mapping[str, Mapping[str, str]] | None = optional()
    looks_at: str | None = optional()
    tests: Mapping[str, str] | None = optional()  # titles by result key
    design: str | None = optional()  # the kind of design, which fills it in
    statistic: str = "z"  # or t
    counted: str = "patients"  # what the looks and the simulated trials count
    count_of: str | None = optional()  # what a binomial count is of
    findings: Sequence[str] = ("z is positive", "z is negative")
    quiet: Mapping[str, Any] | None = optional()  # values at which a key says nothing


@dataclass(frozen=True, kw_only=True)
class Wording:
    """What a protocol says of the endpoint."""

    test: str  # with its article, as in "the log-rank test"
    basis: str  # what the formula rests on, if that is known
    claim: str  # the alternative hypothesis of a one-sided test
    assumptions: Sequence[str]
    timing: str | None = None  # when the looks fall, if not simply at their sizes
    null: str | None = None  # the null hypothesis of a two-sided test, if it is more than no effect
    caveat: str | None = None  # what must be settled before the text is used


@dataclass(frozen=True)
class Interval:
    estimate: float | None
    lower: float | None
    upper: float | None


@dataclass(frozen=True)
class Estimate(Interval):
    """On the scale of the effect key and, where that is one arm's value, as a difference too."""

    difference: Interval | None = optional()
    ratio: Interval | None = optional()  # in its place, where the margin is a ratio


@dataclass(frozen=True)
class SimulatedTest:
    """A test that the simulator runs, and the chance of rejecting that the formula gives it."""

    key: str
    title: str
    rejection: float | None

    @property
    def essence(self) -> tuple[str, str]:
        return self.key, self.title


@dataclass(frozen=True)
class Responders:
    """A trial whose z depends only on a binomial count, so that it can be enumerated."""

    n: Integers  # by look
    null: float  # the chance of a response
    alternative: float
    z: Callable[[int], Floats]  # given n, the design's z at 0 to n responders
    remedy: str  # for a type I error that is too high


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
        stops = self.null.stops if self.request.rule.binding else self.null.ignoring_futility
        return stops.efficacy

    @property
    def is_corrected(self) -> bool:
        """Whether a continuity correction keeps the test from spending what its bounds would."""
        return False

    @property
    def alpha_spent(self) -> Floats:
        return np.cumsum(self.alpha_by_look) if self.is_corrected else self.boundaries.alpha_spent

    @property
    def beta_spent(self) -> Floats:
        return self.boundaries.beta_spent

    @property
    def second_opinion(self) -> float | None:
        """The power by a formula that holds far from the null, if the test has one."""
        return None

    # Sizes and information

    @property
    def size_unit(self) -> str:
        """What early stopping saves."""
        return next((each for each in ("events", "n") if each in self.null.amounts), "information")

    @property
    def planned_boundaries(self) -> Boundaries:
        """Before any date moves a look."""
        return self.boundaries

    @property
    def expected_fractions(self) -> Floats:
        """The shares of the planned information that the looks should have, if the design holds."""
        return self.boundaries.information

    @property
    def timetable(self) -> Timetable:
        looks = self.boundaries.information, self.null.information, self.expected_fractions
        return Timetable(*self.full_information(), *looks, self.request.rule)

    @property
    def follows_information(self) -> bool:
        """Whether each trial recomputes its bounds at the information that it reaches."""
        return False

    @abstractmethod
    def full_information(self) -> tuple[str, float]:
        """The key of `observed` that measures information, and its planned maximum."""

    @abstractmethod
    def information_levels(self) -> Floats:
        """One over the variance of the estimate at each look."""

    def largest_expected(self, amount: str) -> float | None:
        amounts = self.alternative.amounts[amount]
        if self.boundaries.looks == 1:
            return float(amounts[-1])
        return self.boundaries.bounds.largest_expected(self.null.information, amounts)

    def how_to_fix_size(self, size: int) -> str:
        return f"set design.n to {size}"

    def responders(self, truth: "Endpoint | None") -> Responders | None:
        """The trial as a binomial count, if it is one."""
        return None

    # The scale of the effect

    @property
    def effect_range(self) -> tuple[float, float]:
        return -np.inf, np.inf

    @abstractmethod
    def at_effect(self, effect: float) -> tuple[float, Forecast]:
        """The power and course of this very trial under another effect."""

    @abstractmethod
    def effect_at(self, z: float, fraction: float) -> float | None:
        """The estimate that gives this z at this information; None if there is no such scale."""

    @abstractmethod
    def effect_for_axis(self, drift: float) -> float:
        """Roughly the effect that gives the last z this mean, and always within the scale."""

    def effect_of_bound(self, z: float, look: int) -> float | None:
        return self.effect_at(z, float(self.null.information[look]))

    def estimate(self, z: float, lower: float, upper: float, fraction: float) -> Estimate:
        """An estimate and its confidence limits, each given as the z that it would have."""
        least, most = (lower, upper) if self.orientation > 0 else (upper, lower)
        return Estimate(
            self.effect_at(z, fraction),
            self.effect_at(least, fraction),
            self.effect_at(most, fraction),
        )

    def doubt_about(self, z: float, fraction: float) -> str | None:
        """Why an observed z cannot have come from the trial as designed, if it cannot."""
        return None

    # Figures, words and plots

    @abstractmethod
    def figures(self) -> "Figures":
        """The keys of `analytic` that are the endpoint's own."""

    @abstractmethod
    def description(self) -> Description: ...

    @property
    def effect_label(self) -> str:
        """For an axis."""
        described = self.description()
        if described.control is None:
            return label(described.effect)
        return label(by_arm_name(described.effect, described.control))

    def pictures(self) -> list[Picture]:
        """Of what the endpoint assumes."""
        return []


@dataclass(frozen=True, kw_only=True)
class Figures:
    """An endpoint's home adds its own fields to this."""

    effect: Any

    def with_powers(self, powers: Mapping[str, float | None]) -> Self:
        """With these in place of any powers that it gives for its tests."""
        return self


@dataclass(frozen=True, kw_only=True)
class EndpointPlan(Plan):
    """A plan with data behind it, which can therefore be simulated and put in a protocol."""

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
    def alternative_trials(self, truth: "Endpoint | None") -> Trials:
        """`truth`, of the same method, replaces the design's assumptions."""

    def with_foresight(self, trials: Trials, foresight: Foresight) -> Trials:
        """They may then leave out what comes after a stop, if that is worth the trouble."""
        return trials

    def growth(self, most: float) -> Growth:
        """How its last stage can grow, to this multiple of the planned size."""
        raise refusal("design.reestimate", "needs a normal statistic")

    def on_same_patients(
        self, comparisons: Sequence["SharingPatients"], correlation: float, is_null: bool
    ) -> Drawing[Sequence[Draws]]:
        """The trials of several plans of this kind, if their endpoint `shares_patients`."""
        raise NotImplementedError

    @abstractmethod
    def wording(self, typed: Mapping[str, Any]) -> Wording:
        """`typed` is the endpoint's section, with its defaults."""

    @abstractmethod
    def phrase(self, key: str, value: Any, typed: Mapping[str, Any]) -> str:
        """One key in words, such as "a standard deviation of 20"."""


@dataclass(frozen=True)
class SharingPatients:
    plan: EndpointPlan
    outcome: str  # Plans with the same one share their patients' values of it.


def against_direction(direction: str, effect: str) -> str:
    return f"a one-sided test of the {direction} side cannot detect {effect}, which is on the other"
