"""What an endpoint draws: each trial's statistics at all its looks, before any stopping."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from workbench.numerics import Flags, Floats

Drawn_co = TypeVar("Drawn_co", covariant=True)


class Mishap(NamedTuple):
    """Something that can keep a test from running as in a textbook."""

    flags: Flags  # [test, trial, look]
    words: str  # completes "so many trials ...", with {} for the statistic


@dataclass(frozen=True)
class Draws:
    z: Floats  # [test, trial, look]; NaN where the statistic has no variance
    amounts: Mapping[str, Floats]  # n, events and duration, as [trial, look]
    log_ratios: Mapping[str, Floats] = field(default_factory=dict)  # estimates, as [trial, look]
    information: Floats | None = None  # [trial, look]: fractions of the planned maximum
    short: Flags | None = None  # [trial, look]: follow-up ran out before the event count
    mishaps: Mapping[str, Mishap] = field(default_factory=dict)


class Drawing(Protocol[Drawn_co]):
    @property
    def is_portable(self) -> bool:
        """Whether any other process can run them: a user's code may not."""

    @property
    def block(self) -> int:
        """How many trials make one piece of work. It never depends on the number of workers."""

    def draw(self, rng: np.random.Generator, trials: int) -> Drawn_co: ...


Trials = Drawing[Draws]  # A trial whose comparisons have looks of their own draws one for each.
