"""Step functions of time: hazards, hazard ratios and accrual rates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.core.numerics import Floats


@dataclass(frozen=True)
class Piecewise:
    """`values[i]` holds from `starts[i]`; the first start is 0 and the last piece never ends."""

    starts: Floats
    values: Floats

    @classmethod
    def of(
        cls, given: float | Sequence[float] | Mapping[float, float], period: float
    ) -> "Piecewise":
        """From a constant, a value per period, or {start time: value}."""
        if isinstance(given, Mapping):
            return cls(np.array(list(given), float), np.array(list(given.values()), float))
        values = np.atleast_1d(np.array(given, float))
        return cls(period * np.arange(len(values), dtype=float), values)

    @classmethod
    def constant(cls, value: float) -> "Piecewise":
        return cls(np.zeros(1), np.array([value], float))

    @classmethod
    def from_survival(cls, times: Floats, survival: Floats) -> "Piecewise":
        """The hazard that passes through these survival probabilities."""
        edges = np.append(0.0, times)
        return cls(edges[:-1], np.abs(np.diff(np.log(np.append(1.0, survival)))) / np.diff(edges))

    @cached_property
    def levels(self) -> Floats:
        """The integral up to each start."""
        lengths = self.starts[1:] - self.starts[:-1]
        return np.concatenate([[0.0], (self.values[:-1] * lengths).cumsum()])

    @property
    def total(self) -> float:
        return np.inf if self.values[-1] > 0 else float(self.levels[-1])

    def at(self, time: Floats | float) -> Floats:
        if len(self.starts) == 1:
            return np.full(np.shape(time), self.values[0])
        return np.asarray(self.values[self.starts.searchsorted(time, side="right") - 1])

    def integral(self, time: Floats | float) -> Floats:
        if len(self.starts) == 1:
            return np.asarray(self.values[0] * time)
        piece = self.starts.searchsorted(time, side="right") - 1
        return np.asarray(self.levels[piece] + self.values[piece] * (time - self.starts[piece]))

    def time_reaching(self, level: Floats | float) -> Floats:
        """The first time at which the integral is this (positive) level; infinite if never."""
        if len(self.starts) == 1 and self.values[0] > 1e-100:
            return np.asarray(level / self.values[0])
        piece = self.levels.searchsorted(level, side="left") - 1
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(
                self.starts[piece] + (level - self.levels[piece]) / self.values[piece]
            )

    def __mul__(self, other: "Piecewise") -> "Piecewise":
        if len(other.starts) == 1:
            return Piecewise(self.starts, self.values * other.values[0])
        starts = np.union1d(self.starts, other.starts)
        return Piecewise(starts, self.at(starts) * other.at(starts))


NEVER = Piecewise.constant(0.0)
