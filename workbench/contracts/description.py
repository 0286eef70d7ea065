"""What an endpoint puts into a result, and into a protocol."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from workbench.core.plain import EMPTY, optional

_ARMS = ("control", "experimental")


@dataclass(frozen=True)
class ExtraColumn:
    label: str
    format: str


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
    columns: Mapping[str, ExtraColumn] = optional(EMPTY)
    looks_at: str | None = optional()
    tests: Mapping[str, str] = optional(EMPTY)  # titles by result key
    design: str | None = optional()  # the kind of design
    statistic: str = "z"  # or t
    sided: str | None = optional()  # how its test has sides, if not simply one or two
    rule: str | None = optional()  # when to reject, if that is not at one bound
    other_null: float | None = optional()  # the second limit of equivalence
    groups: Sequence[str] = optional(_ARMS)  # what n1 and n2 count
    counted: str = "patients"  # what the looks and the simulated trials count
    count_of: str = optional("")  # what a binomial count is of
    findings: Sequence[str] = ("z is positive", "z is negative")
    quiet: Mapping[str, object] = optional(EMPTY)  # values at which a key says nothing

    @property
    def effect_name(self) -> str:
        """An effect that is one arm's value is also the difference, if the other arm has 0."""
        scale = self.scale or "effect"
        if self.control is None:
            return scale
        return "difference" if self.control == 0 else f"experimental {scale}"

    @property
    def bound_scale(self) -> str | None:
        """What a bound means, where there is an endpoint and its test estimates something."""
        return self.effect_name if self.name and self.scale else None

    @property
    def nulls(self) -> list[float]:
        return [self.null] if self.other_null is None else [self.null, self.other_null]

    @property
    def event_word(self) -> str:
        return "Cases" if self.counted == "cases" else "Events"

    @property
    def size_header(self) -> str:
        return {"patients": "n", "clusters": "Clusters"}.get(self.counted, "Evaluable")

    @property
    def test_titles(self) -> Mapping[str, str]:
        """By result key. A method with one test of its own has no title for it."""
        return self.tests or {str(self.name).replace("-", "_"): ""}


@dataclass(frozen=True)
class Power:
    power: float | None


@dataclass(frozen=True)
class Expected:
    """The mean of an amount under each hypothesis, and at its worst."""

    h0: float
    h1: float
    max: float | None = optional()


@dataclass(frozen=True)
class StratumSize:
    n: float
    events: float


@dataclass(frozen=True, kw_only=True)
class ClusterSizes:
    """As enrolled."""

    count: int
    control: int | None = optional()  # in a parallel layout
    experimental: int | None = optional()
    sequences: int | None = optional()  # in one with several periods
    periods: int | None = optional()
    size: float
    design_effect: float
    degrees_of_freedom: float | None

    @property
    def in_words(self) -> str:
        if self.sequences:
            each = self.count // self.sequences
            return f"{each:,} in each of {self.sequences} sequences, over {self.periods} periods"
        if not (self.control and self.experimental):
            return "all in the experimental arm"
        arms = (self.count - self.control) // self.experimental
        times = f"{arms} × " if arms > 1 else ""
        return f"{self.control:,} control, {times}{self.experimental:,} experimental"


@dataclass(frozen=True, kw_only=True)
class Figures:
    """The keys of `analytic` that are the endpoint's. Each gives those that it has."""

    effect: object  # a number, unless it changes with time or between strata
    test: str | None = optional()
    n: float | None = optional()
    n1: float | None = optional()
    n2: float | None = optional()
    n_evaluable: float | None = optional()
    n_fixed: float | None = optional()
    n_stable: float | None = optional()
    events: float | None = optional()
    events_fixed: float | None = optional()
    events_stable: float | None = optional()
    event_probability: float | None = optional()
    accrual_duration: float | None = optional()
    duration: float | None = optional()
    tests: Mapping[str, Power] = optional(EMPTY)
    strata: Mapping[str, StratumSize] = optional(EMPTY)
    clusters: ClusterSizes | None = optional()
    extra: Mapping[str, float | None] = optional(EMPTY)
    expected_information: Expected | None = optional()

    @property
    def size_unit(self) -> str:
        """What early stopping saves."""
        return "events" if self.events else "n" if self.n else "information"


class Wording(NamedTuple):
    """What a protocol says of the endpoint."""

    test: str  # with its article, as in "the log-rank test"
    basis: str  # what the formula rests on, if that is known
    claim: str  # the alternative hypothesis of a one-sided test
    assumptions: Sequence[str]
    timing: str | None = None  # when the looks fall, if not simply at their sizes
    null: str | None = None  # the null hypothesis of a two-sided test, if it is more than no effect
    caveat: str | None = None  # what must be settled before the text is used
    randomisation: Sequence[str] = ()  # sentences, if it is not of single patients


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

    @property
    def contrast(self) -> str | None:
        return "difference" if self.difference else "ratio" if self.ratio else None

    @property
    def shown(self) -> Interval:
        return self.difference or self.ratio or self
