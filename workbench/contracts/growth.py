"""What an endpoint gives a design whose last stage can grow after an interim look."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol, cast

import numpy as np

from workbench.core.numerics import Floats, round_down, round_up
from workbench.simulation.draws import Draws, Trials

# From the design's z at the last interim look, the new size as a multiple of the planned one.
Factor = Callable[[Floats], Floats]


@dataclass(frozen=True, kw_only=True)
class GrownDraws(Draws):
    """The last look has all the data, at whatever size each trial reached."""

    last_stage: Floats  # z of that stage alone, as [test, trial]


def largest(planned: float, most: float) -> int:
    """The cap on an arm, or on events."""
    return max(round_down(planned * most), round_up(planned))


def grown(planned: float, factors: Floats, most: float) -> Floats:
    """An arm, or events, in whole numbers."""
    return np.minimum(np.ceil(planned * factors * (1 - 1e-12)), largest(planned, most))


def increment(z: Floats, amounts: Floats) -> Floats:
    """(√d·z − √d₁·z₁)/√(d − d₁), for the last two looks on the last axis. NaN if d is d₁."""
    scores, added = np.nan_to_num(z) * np.sqrt(amounts), amounts[..., -1] - amounts[..., -2]
    return np.asarray(
        (scores[..., -1] - scores[..., -2]) / np.sqrt(np.where(added > 0, added, np.nan))
    )


class Growable(Trials, Protocol):
    def growing(self, factor: Factor, most: float) -> Trials: ...


@dataclass(frozen=True, kw_only=True)
class Growth:
    most: float  # times the planned maximum
    is_whole: bool
    planned: tuple[float, ...]  # the most of what the looks count: each arm's patients, or events
    randomised: tuple[float, ...]  # by arm
    drawn: tuple[int, ...]  # the patients of a simulated trial, by arm
    enrols_more: bool = True

    @property
    def cap(self) -> float:
        return self._capped(self.planned)

    @property
    def patients_most(self) -> float:
        return self._capped(self.randomised) if self.enrols_more else sum(self.randomised)

    @property
    def simulated_most(self) -> int:
        return sum(largest(each, self.most if self.enrols_more else 1) for each in self.drawn)

    def size_at(self, factors: Floats) -> Floats:
        if not self.is_whole:
            return factors * sum(self.planned)
        return np.asarray(sum(grown(each, factors, self.most) for each in self.planned))

    def other_amounts(self, factors: Floats, is_null: bool) -> Mapping[str, Floats]:
        """At the last look of a trial that grows so: any amounts but that which the looks count."""
        return {}

    def trials(self, planned: Trials, factor: Factor) -> Trials:
        """They draw `GrownDraws`."""
        return cast(Growable, planned).growing(factor, self.most)

    def _capped(self, parts: tuple[float, ...]) -> float:
        if not self.is_whole:
            return self.most * sum(parts)
        return sum(largest(each, self.most) for each in parts)
