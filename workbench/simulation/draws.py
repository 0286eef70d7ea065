"""What an endpoint draws: each trial's statistics at all its looks, before any stopping."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import Flags, Floats, Integers

Drawn_co = TypeVar("Drawn_co", covariant=True)


class Mishap(NamedTuple):
    """Something that can keep a test from running as in a textbook."""

    flags: Flags  # [test, trial, look]
    words: str  # completes "so many trials ...", with {} for the statistic


class Fit(NamedTuple):
    """The usual estimate of a difference or a log ratio, less its value under the null."""

    estimate: Floats  # [trial, look]
    se: Floats
    df: Floats | None = None  # if its interval is a t interval


class Tested(NamedTuple):
    z: Floats
    fit: Fit | None = None


@dataclass(frozen=True)
class Draws:
    z: Floats  # [test, trial, look]; NaN where the statistic has no variance
    amounts: Mapping[str, Floats]  # n, events and duration, as [trial, look]
    log_ratios: Mapping[str, Floats] = field(default_factory=dict)  # estimates, as [trial, look]
    information: Floats | None = None  # [trial, look]: fractions of the planned maximum
    short: Flags | None = None  # [trial, look]: follow-up ran out before the event count
    mishaps: Mapping[str, Mishap] = field(default_factory=dict)
    fit: Fit | None = None

    def of(self, trials: Integers) -> "Draws":
        """Only what a stopping rule reads of these trials."""
        information = None if self.information is None else self.information[trials]
        short = None if self.short is None else self.short[trials]
        return Draws(self.z[:, trials], {}, information=information, short=short)


class Standing(NamedTuple):
    """By trial, after a look."""

    stops_here: Flags  # by its primary test
    goes_on: Flags  # as far as any test is concerned


# From z up to an interim look, as [test, trial, look]. It lets an endpoint save needless work.
Foresight = Callable[[Floats], Standing]


class Source(Protocol[Drawn_co]):
    """Of blocks of trials."""

    @property
    def is_portable(self) -> bool:
        """Whether any other process can run them: a user's code may not."""

    @property
    def block(self) -> int:
        """How many trials make one piece of work. It never depends on the number of workers."""

    def draw(self, rng: np.random.Generator, trials: int) -> Drawn_co: ...


class Drawing(Source[Drawn_co], Protocol[Drawn_co]):
    @property
    def why_not_tilted(self) -> str | None:
        """None if it is `Tiltable`."""


class Tilt(NamedTuple):
    """Distributions to draw from. A part is something that can be shifted, such as an arm."""

    shifts: Floats  # [component, part]; 0 leaves a part as it is
    counts: Integers  # the trials from each component, which are drawn in this order

    @property
    def by_trial(self) -> Floats:
        return np.repeat(self.shifts, self.counts, axis=0)

    def of(self, parts: slice) -> "Tilt":
        return Tilt(self.shifts[:, parts], self.counts)


@dataclass(frozen=True)
class Tilted(Generic[Drawn_co]):
    drawn: Drawn_co
    z: Sequence[Floats]  # each statistic, as [trial, look]
    # Of each component to the untilted distribution, as [component, trial, look]: for the data
    # seen by each look, or in a single column, for all the data.
    log_likelihood_ratios: Floats


class Tiltable(Drawing[Drawn_co], Protocol[Drawn_co]):
    @property
    def parts(self) -> int: ...

    def draw_tilted(self, rng: np.random.Generator, tilt: Tilt) -> Tilted[Drawn_co]: ...


def tilted_draws(draws: Draws, log_likelihood_ratios: Floats) -> Tilted[Draws]:
    return Tilted(draws, list(draws.z), log_likelihood_ratios)


Trials = Drawing[Draws]  # A trial whose comparisons have looks of their own draws one for each.


def require_drawable(count: float, what: str = "patients") -> None:
    if count > limits.SIMULATED_PATIENTS:
        message = f"are more than the {limits.SIMULATED_PATIENTS:,} it can draw"
        raise refusal("simulation", f"{count:,.0f} {what} {message}")
