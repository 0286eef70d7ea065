"""Simulated comparisons that have patients in common: of several arms, or several hypotheses."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from workbench.core.numerics import Floats, Integers
from workbench.endpoints.survival.copula import tied_log_survival
from workbench.endpoints.survival.likelihood import HazardParts, log_likelihood_ratios
from workbench.endpoints.survival.patients import Levels, arms_of
from workbench.endpoints.survival.trials import SurvivalTrials
from workbench.simulation.draws import Draws, Tilt, Tilted, require_drawable

_PATIENTS_IN_BLOCK = 500_000


class Member(NamedTuple):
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

    members: Sequence[Member]
    patients: int
    correlation: float = 0.0
    is_portable: ClassVar[bool] = True
    why_not_tilted: ClassVar[None] = None

    def __post_init__(self) -> None:
        require_drawable(self.patients)

    @property
    def block(self) -> int:
        return min(max(_PATIENTS_IN_BLOCK // self.patients, 1), 10_000)

    @property
    def parts(self) -> int:
        """Each stretch of each arm of each member. A patient who is in several has their sum."""
        return 2 * len(self.members) * (1 if self._are_tied else len(self._stretches))

    def draw(self, rng: np.random.Generator, trials: int) -> list[Draws]:
        return self.run(self.levels(rng, trials))

    def draw_tilted(self, rng: np.random.Generator, tilt: Tilt) -> Tilted[list[Draws]]:
        if self._are_tied:
            return self._draw_shifted(rng, tilt)
        return self.run_tilted(self.levels(rng, int(tilt.counts.sum())), tilt)

    def _draw_shifted(self, rng: np.random.Generator, tilt: Tilt) -> Tilted[list[Draws]]:
        """Tied hazards cannot be tilted apart, but the normals behind them are independent."""
        in_arms, cell_of = self._cells
        shifts = np.einsum("ca,ga->cg", tilt.shifts, in_arms)
        normals = rng.standard_normal((self._outcomes, int(tilt.counts.sum()), self.patients))
        for own, shift in zip(np.split(normals, tilt.counts.cumsum(), 1), shifts, strict=False):
            own += shift[cell_of][:, None]
        is_in = cell_of[:, None] == np.arange(len(in_arms))[:, None]
        totals = np.einsum("otp,ogp->tg", normals, is_in * 1.0)
        offsets = np.einsum("cg,g->c", shifts**2, is_in.sum(axis=(0, 2))) / 2
        ratios = np.einsum("cg,tg->ct", shifts, totals) - offsets[:, None]
        drawn = self.run(self._with_others(rng, tied_log_survival(normals, self.correlation)))
        return Tilted(drawn, [each.z[0] for each in drawn], ratios[:, :, None])

    def levels(self, rng: np.random.Generator, trials: int) -> list[Levels]:
        """For each outcome."""
        shape = self._outcomes, trials, self.patients
        if self._are_tied:
            return self._with_others(
                rng, tied_log_survival(rng.standard_normal(shape), self.correlation)
            )
        return self._with_others(rng, -rng.standard_exponential(shape))

    def _with_others(self, rng: np.random.Generator, log_survival: Floats) -> list[Levels]:
        arms = [arm for each in self.members for arm in each.trials.model.population.arms]
        entry = rng.random(log_survival.shape[1:])
        switching, dropout = (
            rng.standard_exponential(entry.shape) if is_needed else None
            for is_needed in (
                any(arm.switches for arm in arms),
                any(arm.is_censored for arm in arms),
            )
        )
        return [Levels(entry, each, switching, dropout) for each in log_survival]

    def run(self, levels: Sequence[Levels]) -> list[Draws]:
        return [
            each.trials.of_patients(levels[each.outcome], each.columns) for each in self.members
        ]

    def run_tilted(self, levels: Sequence[Levels], tilt: Tilt) -> Tilted[list[Draws]]:
        """The likelihood is of all that any member sees of each patient."""
        in_arms, cell_of = self._cells
        by_arm = tilt.shifts.reshape(len(tilt.shifts), -1, len(self._stretches))
        shifts = np.einsum("cas,ga->cgs", by_arm, in_arms).reshape(len(by_arm), -1)
        by_outcome = [HazardParts(each, len(in_arms), self._stretches) for each in cell_of]
        for parts, own in zip(by_outcome, levels, strict=True):
            parts.tilt(own.log_survival, Tilt(shifts, tilt.counts).by_trial)
        seen = np.zeros((len(levels), 2, int(tilt.counts.sum()), self.patients))
        drawn = [
            each.trials.of_patients(levels[each.outcome], each.columns, seen[each.outcome])
            for each in self.members
        ]
        sums = [parts.seen(own[0] > 0, own[1]) for parts, own in zip(by_outcome, seen, strict=True)]
        ratios = log_likelihood_ratios(shifts, *np.sum(sums, axis=0)[:, :, None])
        return Tilted(drawn, [each.z[0] for each in drawn], ratios)

    @property
    def _stretches(self) -> Floats:
        return max((each.trials.stretches for each in self.members), key=len)

    @property
    def _are_tied(self) -> bool:
        return self._outcomes > 1 and bool(self.correlation)

    @property
    def _outcomes(self) -> int:
        return 1 + max(each.outcome for each in self.members)

    @cached_property
    def _cells(self) -> tuple[Floats, Integers]:
        """Those in the same members' arms: which as [cell, arm], and who as [outcome, patient]."""
        is_in = np.zeros((self._outcomes, self.patients, 2 * len(self.members)))
        for index, (trials, columns, outcome) in enumerate(self.members):
            is_in[outcome, columns, 2 * index + arms_of(trials.sizes)] = 1
        cells, cell_of = np.unique(np.vstack(list(is_in)), axis=0, return_inverse=True)
        return cells, cell_of.reshape(is_in.shape[:2])
