"""What every simulator returns: each trial's statistics at all its looks, before any stopping."""

from collections.abc import Mapping
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from workbench.numerics import Flags, Floats


class Draws(NamedTuple):
    z: Floats  # [test, trial, look]; NaN where the statistic has no variance
    amounts: Mapping[str, Floats]  # n, events and duration, as [trial, look]
    log_hazard_ratio: Floats | None = None  # [trial, look]
    information: Floats | None = None  # [trial, look]: fractions of the planned maximum
    short: Flags | None = None  # [trial, look]: follow-up ran out before the event count
    past_follow_up: Flags | None = None  # [test, trial, look]: a horizon was out of reach


class Trials(Protocol):
    is_portable: ClassVar[bool]  # whether any other process can run them: a user's code may not

    @property
    def block(self) -> int:
        """How many trials make one piece of work. It never depends on the number of workers."""

    def draw(self, rng: np.random.Generator, trials: int) -> Draws: ...
