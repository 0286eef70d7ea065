"""Simulated cluster trials, with the test that a statistician would run."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from workbench.contracts.drawing import Truth
from workbench.contracts.outcome import ArmOutcome, Outcome
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, Integers
from workbench.layouts.clusters import t_test
from workbench.layouts.clusters.cells import CellLaw, Cells, Condition
from workbench.layouts.clusters.mixed_model import Sequences, fitted
from workbench.layouts.clusters.model import ClusterModel
from workbench.methods.tails import z_with_p_of
from workbench.simulation.draws import Draws

_CELLS_IN_BLOCK = 200_000


@dataclass(frozen=True)
class Clustered(Truth):
    model: ClusterModel


@dataclass(frozen=True, kw_only=True)
class ClusterTrials(ABC):
    outcome: Outcome  # for its margin
    sign: float  # turns a z that is positive above the null into the design's z
    amounts: Mapping[str, Floats]
    block: int

    is_portable: ClassVar[bool] = True
    why_not_tilted: ClassVar[str] = "the likelihood of a cluster's statistics is not known"

    def draw(self, rng: Generator, trials: int) -> Draws:
        amounts = {
            key: np.broadcast_to(each, (trials, len(each))) for key, each in self.amounts.items()
        }
        return Draws(self.sign * self._z(rng, trials), amounts)

    @abstractmethod
    def _z(self, rng: Generator, trials: int) -> Floats:
        """As [arm, trial, look]."""


@dataclass(frozen=True, kw_only=True)
class _Parallel(ClusterTrials):
    laws: Sequence[CellLaw]  # control first
    counts: Sequence[Integers]  # by arm and look
    is_matched: bool
    is_pooled: bool

    def _z(self, rng: Generator, trials: int) -> Floats:
        by_arm = []
        for law, counts in zip(self.laws, self.counts, strict=True):
            cells = law.draw(rng, trials, np.zeros((counts[-1], 1), np.int64))
            by_arm.append([Cells(*(each[:, :count] for each in cells)) for count in counts])
        control, *others = by_arm
        return np.array([np.column_stack(list(map(self._test, control, each))) for each in others])

    def _test(self, control: Cells, other: Cells) -> Floats:
        if self.is_matched:
            return t_test.paired(control, other, self.outcome)
        return t_test.compared(control, other, self.outcome, self.is_pooled)


@dataclass(frozen=True, kw_only=True)
class _OverPeriods(ClusterTrials):
    law: CellLaw
    treated: Floats  # [sequence, period]
    count: int  # in each sequence

    def _z(self, rng: Generator, trials: int) -> Floats:
        conditions = np.repeat(np.nan_to_num(self.treated).astype(np.int64), self.count, axis=0)
        cells, periods = self.law.draw(rng, trials, conditions), self.treated.shape[1]
        # The mean of the periods' effects is that of control, of which a ratio is the margin.
        contrast = np.append(np.full(periods, (1 - self.outcome.ratio) / periods), 1.0)
        fit = fitted(Sequences.of(self.treated), cells, self.law.patient_autocorrelation, contrast)
        has_variance = np.ptp(cells.means, axis=(1, 2)) > 0
        t = (fit.estimate - self.outcome.difference) / np.sqrt(
            np.where(has_variance, fit.adjusted, np.nan)
        )
        return z_with_p_of(t, fit.df)[None, :, None]


def cluster_trials(
    models: Sequence[ClusterModel],
    effects: Sequence[float],
    counts: tuple[Floats, Floats],
    size: float,
    sign: float,
    amounts: Mapping[str, Floats],
) -> ClusterTrials:
    """A model and an effect for each experimental arm. `counts` are those analysed, by look."""
    model, keys = models[0], models[0].keys
    for each, effect in zip(models, effects, strict=True):
        each.require_possible(effect)
    outcomes = [each.outcome(effect) for each, effect in zip(models, effects, strict=True)]
    arms = [outcomes[0].control, *(each.experimental for each in outcomes)]
    first, second = (each.astype(np.int64) for each in counts)
    cells = (
        first[-1] + len(models) * second[-1] if keys.is_parallel else first[-1] * keys.treated.size
    )
    if cells > limits.DRAWN_CELLS:
        message = f"{cells:,} clusters and periods are more than the {limits.DRAWN_CELLS:,}"
        raise refusal("simulation", f"{message} that it can draw")
    work = cells if keys.is_parallel else cells + 3 * keys.treated.shape[1] ** 2
    block = int(min(max(_CELLS_IN_BLOCK // work, 1), 10_000))

    def law(*of: ArmOutcome) -> CellLaw:
        conditions = [Condition(each, *model.components(each)) for each in of]
        shared = keys.patient_autocorrelation or 0.0
        return CellLaw(
            conditions, model.evaluable(size), keys.size_cv, keys.autocorrelation, shared
        )

    if not keys.is_parallel:
        return _OverPeriods(
            outcome=outcomes[0],
            sign=sign,
            amounts=amounts,
            block=block,
            law=law(*arms),
            treated=keys.treated,
            count=int(first[-1]),
        )
    single_patients = CellLaw([Condition(arms[0], 0.0, arms[0].variance)], size=1)
    return _Parallel(
        outcome=outcomes[0],
        sign=sign,
        amounts=amounts,
        block=block,
        laws=[single_patients if keys.only else law(arms[0]), *map(law, arms[1:])],
        counts=[first, *[second] * len(models)],
        is_matched=keys.matched,
        is_pooled=model.is_pooled,
    )
