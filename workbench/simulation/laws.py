"""The outcome of one patient, for methods whose tests need only sums over each arm.

Sums add, so a trial can be drawn stage by stage, with a size of its own for each stage.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from workbench.core.numerics import Floats, Integers, probit
from workbench.simulation.draws import Tilt

Sums = NDArray[Any]  # [trial, look, part]


_LEAST_FACTOR = 0.05  # on the root of a chance or a mean, so that no tilt rules an outcome out


class Law(ABC):
    keeps_patients: ClassVar[bool] = False  # as parts, so that no stage can vary in size

    @abstractmethod
    def sums(self, rng: Generator, patients: Integers) -> Sums:
        """Over each stage's own patients, who are given as [trial, look]."""

    @abstractmethod
    def tilted(self, shift: float) -> "Law":
        """Moved by about this many of a patient's SDs, on the scale that keeps the SD steady."""

    @abstractmethod
    def log_likelihood(self, sums: Sums, patients: Integers) -> Floats:
        """As [trial, look], but for a term that no tilt changes."""


class Scored(Law):
    """A law whose outcome follows a standard normal score, by which it can be tied to another's."""

    @property
    def cut(self) -> float | None:
        """The score above which a patient responds; None if the outcome is the score itself."""
        return None

    @abstractmethod
    def sums_of(self, rng: Generator, scores: Floats, stages: Integers) -> Sums:
        """From scores as [trial, patient], and the patients of each stage."""


def _by_stage(values: NDArray[Any], stages: Integers) -> Floats:
    parts = np.split(values, np.cumsum(stages)[:-1], axis=1)
    return np.column_stack([each.sum(axis=1, dtype=float) for each in parts])


@dataclass(frozen=True)
class TiltedLaw:
    """One arm, in trials that are drawn under a tilt with this arm as its only part."""

    untilted: Law
    tilt: Tilt

    @cached_property
    def _laws(self) -> list[Law]:
        shifts = self.tilt.shifts[:, 0].tolist()
        return [self.untilted.tilted(shift) if shift else self.untilted for shift in shifts]

    def sums(self, rng: Generator, patients: Integers) -> Sums:
        groups = np.split(patients, np.cumsum(self.tilt.counts)[:-1])
        drawn = [law.sums(rng, own) for law, own in zip(self._laws, groups, strict=True)]
        return np.concatenate(widened(*drawn))

    def log_likelihood_ratios(self, sums: Sums, patients: Integers) -> Floats:
        tilted = np.array([law.log_likelihood(sums, patients) for law in self._laws])
        return np.asarray(tilted - self.untilted.log_likelihood(sums, patients))


def widened(*sums: Sums) -> list[Sums]:
    """With the same parts. Those that one of them lacks are 0."""
    parts = max(each.shape[2] for each in sums)
    return [
        np.pad(each, [(0, 0), (0, 0), (0, parts - each.shape[2])])
        if each.shape[2] < parts
        else each
        for each in sums
    ]


def pooled(first: Sums, second: Sums) -> Sums:
    return np.asarray(np.add(*widened(first, second)))


@dataclass(frozen=True)
class Normal(Scored):
    """In units of the arm's SD, about its own mean.

    The parts are Σx, Σx², and the squares within the stages with their degrees of freedom.
    """

    is_sd_known: bool  # to the test
    mean: float = 0.0
    log_variance: float = 0.0  # within the stages; their means keep theirs

    def sums(self, rng: Generator, patients: Integers) -> Sums:
        total = rng.standard_normal(patients.shape) * np.sqrt(patients) + self.mean * patients
        freedom = np.maximum(patients - 1, 0)
        within = 2 * math.exp(self.log_variance) * rng.standard_gamma(freedom / 2)
        squares = within + total**2 / np.maximum(patients, 1)
        return self.completed(rng, np.stack([total, squares, within, freedom], axis=2), patients)

    def sums_of(self, rng: Generator, scores: Floats, stages: Integers) -> Sums:
        total, squares = _by_stage(scores, stages), _by_stage(scores**2, stages)
        patients = np.broadcast_to(stages, total.shape)
        within = np.maximum(squares - total**2 / np.maximum(patients, 1), 0.0)
        sums = np.stack([total, squares, within, np.maximum(patients - 1, 0)], axis=2)
        return self.completed(rng, sums, patients)

    def completed(self, rng: Generator, sums: Sums, patients: Integers) -> Sums:
        """With any further parts, which no tilt changes."""
        return sums

    def tilted(self, shift: float) -> "Normal":
        """A large t comes as much from a small SD: likeliest when Σx² is as usual, and the mean
        takes the share 1 − exp(−shift²) of it.
        """
        if self.is_sd_known:
            return replace(self, mean=shift)
        log_variance = -min(shift**2, 20.0)
        mean = math.copysign(math.sqrt(-math.expm1(log_variance)), shift)
        return replace(self, mean=mean, log_variance=log_variance)

    def log_likelihood(self, sums: Sums, patients: Integers) -> Floats:
        total, _, within, freedom = np.moveaxis(sums[:, :, :4], 2, 0)
        of_variance = freedom * self.log_variance + within * math.expm1(-self.log_variance)
        return np.asarray(self.mean * (total - self.mean * patients / 2) - of_variance / 2)


@dataclass(frozen=True)
class Bernoulli(Scored):
    """The one part is the responders."""

    chance: float

    def sums(self, rng: Generator, patients: Integers) -> Sums:
        return np.asarray(rng.binomial(patients, self.chance))[:, :, None]

    @property
    def cut(self) -> float:
        return -probit(self.chance)

    def sums_of(self, rng: Generator, scores: Floats, stages: Integers) -> Sums:
        return _by_stage(scores > self.cut, stages).astype(np.int64)[:, :, None]

    def tilted(self, shift: float) -> "Bernoulli":
        return Bernoulli(float(self._categories.tilted(shift).chances[1]))

    def log_likelihood(self, sums: Sums, patients: Integers) -> Floats:
        failure, success = self._categories.log_chances
        return np.asarray(sums[:, :, 0] * (success - failure) + patients * failure)

    @property
    def _categories(self) -> "Categorical":
        return Categorical(np.array([1 - self.chance, self.chance]), np.arange(2.0))


@dataclass(frozen=True)
class Poisson(Law):
    """The one part is the events."""

    mean: float

    def sums(self, rng: Generator, patients: Integers) -> Sums:
        return np.asarray(rng.poisson(self.mean * patients))[:, :, None]

    def tilted(self, shift: float) -> "Poisson":
        return Poisson(self.mean * max(1 + shift / (2 * math.sqrt(self.mean)), _LEAST_FACTOR) ** 2)

    def log_likelihood(self, sums: Sums, patients: Integers) -> Floats:
        return np.asarray(sums[:, :, 0] * math.log(self.mean) - self.mean * patients)


@dataclass(frozen=True)
class Categorical(Law):
    """The parts are the patients in each category, up to the last that any of them is in."""

    chances: Floats
    scores: Floats  # what the test makes of each category

    def sums(self, rng: Generator, patients: Integers) -> Sums:
        counts = rng.multinomial(patients, self.chances)
        return counts[:, :, : np.flatnonzero(counts.any(axis=(0, 1))).max(initial=0) + 1]

    def tilted(self, shift: float) -> "Categorical":
        """The roots of the chances lie on a sphere, and turn on it towards the higher scores.

        With two categories, this adds shift/2 to the arcsine of √p.
        """
        centred = self.scores - (self.chances * self.scores).sum()
        sd = math.sqrt((self.chances * centred**2).sum())
        if not sd:
            return self
        angle = min(max(shift / 2, -1.0), 1.0)
        factors = np.maximum(math.cos(angle) + math.sin(angle) * centred / sd, _LEAST_FACTOR)
        chances = self.chances * factors**2
        return Categorical(chances / chances.sum(), self.scores)

    def log_likelihood(self, sums: Sums, patients: Integers) -> Floats:
        return np.asarray(np.einsum("tlp,p->tl", sums, self.log_chances[: sums.shape[2]]))

    @property
    def log_chances(self) -> Floats:
        """0 for a category that nobody can be in."""
        return np.log(np.where(self.chances > 0, self.chances, 1.0))
