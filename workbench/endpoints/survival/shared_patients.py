"""Simulated comparisons that have patients in common: of several arms, or several hypotheses."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from workbench import limits
from workbench.endpoints.survival.patients import Levels
from workbench.endpoints.survival.trials import SurvivalTrials
from workbench.errors import refusal
from workbench.numerics import Floats, Integers
from workbench.simulation.draws import Draws

_PATIENTS_IN_BLOCK = 500_000


class Part(NamedTuple):
    trials: SurvivalTrials
    columns: Integers  # its patients among them all
    outcome: int = 0


def columns_of(sizes: Integers, starts: Integers) -> Integers:
    """A cohort's patients, from the size and the first column of each [stratum, arm]."""
    groups = zip(starts.ravel(), sizes.ravel(), strict=True)
    return np.concatenate([start + np.arange(size) for start, size in groups])


@dataclass(frozen=True)
class SharedPatients:
    """Each has one entry time and one dropout draw. A Gaussian copula ties their outcomes."""

    parts: Sequence[Part]
    patients: int
    correlation: float = 0.0
    is_portable: ClassVar[bool] = True

    def __post_init__(self) -> None:
        if self.patients > limits.SIMULATED_PATIENTS:
            message = f"are more than the {limits.SIMULATED_PATIENTS:,} it can draw"
            raise refusal("simulation", f"{self.patients:,} patients {message}")

    @property
    def block(self) -> int:
        return min(max(_PATIENTS_IN_BLOCK // self.patients, 1), 10_000)

    def draw(self, rng: np.random.Generator, trials: int) -> list[Draws]:
        return self.run(self.levels(rng, trials))

    def levels(self, rng: np.random.Generator, trials: int) -> list[Levels]:
        """For each outcome."""
        shape, outcomes = (trials, self.patients), 1 + max(each.outcome for each in self.parts)
        entry, (switching, dropout) = rng.random(shape), rng.standard_exponential((2, *shape))
        if outcomes > 1 and self.correlation:
            log_survival = self._tied(rng.standard_normal((outcomes, *shape)))
        else:
            log_survival = -rng.standard_exponential((outcomes, *shape))
        return [Levels(entry, each, switching, dropout) for each in log_survival]

    def run(self, levels: Sequence[Levels]) -> list[Draws]:
        return [each.trials.of_patients(levels[each.outcome], each.columns) for each in self.parts]

    def _tied(self, normals: Floats) -> Floats:
        """m normals have the correlation c if their mean is scaled by √(1 + (m − 1)c), and the
        rest by √(1 − c).
        """
        from scipy.special import log_ndtr

        mean, c = normals.mean(axis=0), self.correlation
        shared = math.sqrt(max(1 + (len(normals) - 1) * c, 0.0)) * mean
        return np.asarray(log_ndtr(math.sqrt(1 - c) * (normals - mean) + shared))
