"""Wilcoxon's (1945) rank-sum test, on normal data."""

import math
from dataclasses import dataclass
from functools import cache
from typing import ClassVar

import numpy as np
from numpy.random import Generator
from scipy.special import ndtri

from workbench.contracts.roughness import Roughness
from workbench.core.numerics import Floats, Integers
from workbench.endpoints.means.samples import Samples
from workbench.simulation.draws import Tested
from workbench.simulation.laws import Law, Scored, Sums

_EFFICIENCY = 3 / math.pi  # against the t test (Pitman 1948)
_MOST_EXACT = 50  # in an arm
_JUST_UNDER = 1 - 1e-9  # so that a p-value that equals alpha rejects


@dataclass(frozen=True, kw_only=True)
class Ranked(Samples):
    """Its formula is that of the t test with 3/π of each arm."""

    def statistic(self, n1: float, n2: float) -> float:
        return super().statistic(_EFFICIENCY * n1, _EFFICIENCY * n2)

    def degrees_of_freedom(self, n1: float, n2: float) -> float | None:
        return super().degrees_of_freedom(_EFFICIENCY * n1, _EFFICIENCY * n2)

    def formula(self) -> tuple[str, str]:
        return "Wilcoxon's rank-sum test", "the t test with 3/π of the patients"

    def roughness(self, n1: float, n2: float) -> Roughness | None:
        """Unequal SDs move its level at any size."""
        return Roughness(count=min(n1, n2) / 2.5) if self.sd_ratio == 1 else None

    def law(self) -> Law:
        return Values()

    def compare(self, control: Sums, experimental: Sums, n1: Integers, n2: Integers) -> Tested:
        """Any margin is first taken off the experimental arm."""
        first = control[:, -1, 1:]
        second = self.beyond / self.sd + self.sd_ratio * experimental[:, -1, 1:]
        looks = zip(n1.tolist(), n2.tolist(), strict=True)
        return Tested(np.column_stack([rank_sum_z(first[:, :a], second[:, :b]) for a, b in looks]))


def rank_sum_z(first: Floats, second: Floats) -> Floats:
    """The z that has its p-value, for samples as [trial, patient] with no ties.

    That is exact for up to 50 in each arm, and beyond it normal, with a continuity correction.
    """
    n1, n2 = first.shape[1], second.shape[1]
    # The last bit of each value carries its arm through the sort.
    marked = np.hstack([first, second]).view(np.int64) & ~1
    marked[:, n1:] |= 1
    is_second = np.sort(marked.view(np.float64), axis=1).view(np.int64) & 1
    wins = is_second @ np.arange(n1 + n2) - n2 * (n2 - 1) // 2
    excess = wins - n1 * n2 / 2
    if max(n1, n2) > _MOST_EXACT:
        sd = math.sqrt(n1 * n2 * (n1 + n2 + 1) / 12)
        return np.asarray(np.sign(excess) * (np.abs(excess) - 0.5) / sd)
    tails = _at_most(n1, n2)[np.minimum(wins, n1 * n2 - wins)]
    return np.asarray(-np.sign(excess) * ndtri(np.minimum(tails * _JUST_UNDER, 0.5)))


@cache
def _at_most(n1: int, n2: int) -> Floats:
    """The null chance of at most so many wins, by the recurrence of Mann and Whitney (1947)."""
    ways = np.zeros((n2 + 1, n1 * n2 + 1))  # by the size of the second sample
    ways[:, 0] = 1
    for controls in range(1, n1 + 1):
        for others in range(1, n2 + 1):
            ways[others, controls:] += ways[others - 1, :-controls]
    return np.asarray(ways[-1].cumsum() / ways[-1].sum())


@dataclass(frozen=True)
class Values(Scored):
    """Standard normal. The parts are Σx, and then each patient's own value."""

    mean: float = 0.0
    keeps_patients: ClassVar = True

    def sums(self, rng: Generator, patients: Integers) -> Sums:
        stages = patients.max(axis=0, initial=0)
        scores = rng.standard_normal((len(patients), int(stages.sum())))
        return self.sums_of(rng, scores + self.mean, stages)

    def sums_of(self, rng: Generator, scores: Floats, stages: Integers) -> Sums:
        stage_of = np.repeat(np.arange(len(stages)), stages)
        values = scores[:, None, :] * (stage_of == np.arange(len(stages))[:, None])
        return np.dstack([values.sum(axis=2, dtype=float), values])

    def tilted(self, shift: float) -> "Values":
        return Values(shift)

    def log_likelihood(self, sums: Sums, patients: Integers) -> Floats:
        return np.asarray(self.mean * (sums[:, :, 0] - self.mean * patients / 2))
