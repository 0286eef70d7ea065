"""What an endpoint gives a design whose last stage can grow after an interim look."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from workbench.core.numerics import Floats, round_down, round_up
from workbench.simulation.draws import Draws, Trials

if TYPE_CHECKING:
    from workbench.contracts.endpoint import Endpoint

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


@dataclass(frozen=True)
class Growth(ABC):
    most: float  # times the planned maximum
    is_whole: bool

    @property
    @abstractmethod
    def planned(self) -> tuple[float, ...]:
        """The maximum of what the looks count: each arm's patients, or the events."""

    @property
    def cap(self) -> float:
        return self.capped(self.planned)

    def capped(self, parts: tuple[float, ...]) -> float:
        if not self.is_whole:
            return self.most * sum(parts)
        return sum(largest(each, self.most) for each in parts)

    def size_at(self, factors: Floats) -> Floats:
        if not self.is_whole:
            return factors * sum(self.planned)
        return np.asarray(sum(grown(each, factors, self.most) for each in self.planned))

    @property
    @abstractmethod
    def patients_most(self) -> float:
        """How many may be randomised."""

    @property
    @abstractmethod
    def simulated_most(self) -> int:
        """How many a simulated trial may have."""

    def other_amounts(self, factors: Floats, is_null: bool) -> Mapping[str, Floats]:
        """At the last look of a trial that grows so: any amounts but that which the looks count."""
        return {}

    @abstractmethod
    def trials(self, factor: Factor, is_null: bool, truth: "Endpoint | None") -> Trials:
        """They draw `GrownDraws`."""
