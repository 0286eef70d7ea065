"""The statistics of many null trials at every look, from which other bounds can be found."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from workbench.comparison.contract import Solution
from workbench.comparison.simulating.spending import Spending
from workbench.comparison.simulating.stopping import evidence, last_looks, tails
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import Flags, Floats
from workbench.simulation import tilting
from workbench.simulation.blocks import Runner
from workbench.simulation.experiment import Experiment


class _Paths(NamedTuple):
    z: Floats  # [statistic, trial, look]
    taken: Flags  # [trial, look]
    weights: Floats  # [trial, look]


@dataclass(frozen=True)
class NullSample:
    paths: Sequence[_Paths]  # for each of the design's spendings

    @classmethod
    def of(
        cls,
        design: Solution,
        runner: Runner,
        trials: int,
        stream: tuple[int, ...],
        tilts: bool = False,
    ) -> "NullSample":
        spendings, trial = design.spendings(), design.trial()
        looks = sum(len(each.efficacy) for each in trial.thresholds)
        if trials * looks > limits.CALIBRATION_STATISTICS:
            message = f"would hold more than {limits.CALIBRATION_STATISTICS:,} statistics"
            raise refusal("simulation.calibrate", f"{message}; use fewer replicates")
        null = Experiment(trial.unstopped or trial.null.trials, trial.null.decide)
        if tilts:
            null = tilting.tilted(null, trial.aims or trial.thresholds, runner) or null
        blocks = list(runner.blocks(null.trials, trials, stream, partial(_paths, spendings), 4))
        return cls([_joined(own, trials) for own in zip(*blocks, strict=True)])

    def calibrated(self, spendings: Sequence[Spending]) -> list[Floats]:
        """At each look, the lowest bound that keeps every tail within the error planned so far."""
        pairs = zip(spendings, self.paths, strict=True)
        return [_walk(*each, moves_bounds=True)[0] for each in pairs]

    def overspends(self, spendings: Sequence[Spending]) -> bool:
        """Whether the bounds of any give a tail more than its share, beyond simulation error."""
        for spending, paths in zip(spendings, self.paths, strict=True):
            _, spent, se = _walk(spending, paths, moves_bounds=False)
            if (spent - 2 * se > spending.allowed[-1]).any():
                return True
        return False


def _paths(spendings: Sequence[Spending], drawn: object) -> list[_Paths]:
    """A trial that ends early for want of events meets only the final bound from then on."""
    weights, found = None, []
    if isinstance(drawn, tilting.Weighted):
        drawn, weights = drawn.drawn, drawn.weights
    for draws in (each.statistics(drawn) for each in spendings):
        taken = np.arange(draws.z.shape[2]) < last_looks(draws)[:, None]
        taken[:, -1] = True
        found.append(
            _Paths(draws.z, taken, np.ones((len(taken), 1)) if weights is None else weights)
        )
    return found


def _joined(blocks: Sequence[_Paths], trials: int) -> _Paths:
    z, taken, weights = zip(*blocks, strict=True)
    return _Paths(np.hstack(z), np.vstack(taken), np.vstack(weights) / trials)


def _walk(spending: Spending, paths: _Paths, moves_bounds: bool) -> tuple[Floats, Floats, Floats]:
    """The bounds; and by tail and family of statistics, the error spent, with its SE."""
    planned, z = spending.bounds, paths.z
    families, efficacy = z[None] if spending.is_familywise else z[:, None], planned.efficacy.copy()
    running = np.ones(families.shape[:3], bool)
    spent, squares = np.zeros((2, planned.sides * len(families)))
    for look in range(len(efficacy)):
        weights = paths.weights[:, min(look, paths.weights.shape[1] - 1)]
        present = running & paths.taken[:, look]
        best = np.where(present, tails(families[..., look], planned.sides), -np.inf).max(axis=2)
        rows = best.reshape(len(spent), -1)
        if moves_bounds:
            efficacy[look] = spending.lowest_bound(look, rows, weights, spent)
        rejected = (rows >= efficacy[look]) * weights
        spent += rejected.sum(axis=1)
        squares += (rejected**2).sum(axis=1)
        running &= (best < efficacy[look]).all(axis=0)[:, None]
        if spending.binding:
            for_futility = evidence(families[..., look], planned.sides)[1]
            running &= ~(present & (for_futility < planned.futility[look]))
    return efficacy, spent, np.sqrt(np.maximum(squares - spent**2 / z.shape[1], 0.0))
