"""The outcome of one patient, for methods whose tests need only sums over each arm.

Sums add, so a trial can be drawn stage by stage, with a size of its own for each stage.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from workbench.numerics import Floats, Integers

Sums = NDArray[Any]  # [trial, look, part]


class Law(ABC):
    @abstractmethod
    def sums(self, rng: Generator, patients: Integers) -> Sums:
        """Over each stage's own patients, who are given as [trial, look]."""


def pooled(first: Sums, second: Sums) -> Sums:
    """Parts that one of them lacks are 0."""
    wide, narrow = sorted([first, second], key=lambda each: -each.shape[2])
    total = wide.copy()
    total[:, :, : narrow.shape[2]] += narrow
    return total


class Normal(Law):
    """In units of the arm's SD, about its own mean. The parts are Σx and Σx²."""

    def sums(self, rng: Generator, patients: Integers) -> Sums:
        total = rng.standard_normal(patients.shape) * np.sqrt(patients)
        within = 2 * rng.standard_gamma(np.maximum(patients - 1, 0) / 2)
        return np.stack([total, within + total**2 / np.maximum(patients, 1)], axis=2)


@dataclass(frozen=True)
class Bernoulli(Law):
    """The one part is the responders."""

    chance: float

    def sums(self, rng: Generator, patients: Integers) -> Sums:
        return np.asarray(rng.binomial(patients, self.chance))[:, :, None]


@dataclass(frozen=True)
class Poisson(Law):
    """The one part is the events."""

    mean: float

    def sums(self, rng: Generator, patients: Integers) -> Sums:
        return np.asarray(rng.poisson(self.mean * patients))[:, :, None]


@dataclass(frozen=True)
class Categorical(Law):
    """The parts are the patients in each category, up to the last that any of them is in."""

    chances: Floats

    def sums(self, rng: Generator, patients: Integers) -> Sums:
        counts = rng.multinomial(patients, self.chances)
        return counts[:, :, : np.flatnonzero(counts.any(axis=(0, 1))).max(initial=0) + 1]
