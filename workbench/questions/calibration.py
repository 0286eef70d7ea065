"""Bounds that really spend the planned alpha, found from the statistic's own null distribution."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from workbench.comparison.contract import Solution
from workbench.comparison.rows import Calibration
from workbench.comparison.simulating.spending import Spending
from workbench.comparison.simulating.stopping import evidence, last_looks, tails
from workbench.comparison.summary import BoundColumns
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import Flags, Floats
from workbench.simulation.blocks import Purpose
from workbench.simulation.simulator import Simulator

# With four times the trials, the bounds add little to the error of the run that confirms them.
_REPLICATES_FACTOR = 4
_FEWEST_REJECTIONS = 20


def calibrated(design: Solution, simulator: Simulator) -> tuple[Solution, Calibration]:
    """By enumeration where that is possible, and otherwise by simulation."""
    spendings = design.spendings()
    if enumeration := design.enumeration():
        efficacy, by, replicates = [enumeration.calibrated(spendings[0])], "enumeration", None
        alpha = enumeration.alpha(spendings[0].bounds.with_efficacy(efficacy[0]))
    else:
        replicates = _REPLICATES_FACTOR * simulator.settings.replicates
        efficacy, by = _by_simulation(design, simulator, replicates), "simulation"
        alpha = float(spendings[0].cumulative[-1])
    columns = {
        each.key: BoundColumns.of(each.bounds.with_efficacy(own), each.bounds.has_futility)
        for each, own in zip(spendings, efficacy, strict=True)
    }
    primary = columns[spendings[0].key]
    found = Calibration(by=by, alpha=alpha, replicates=replicates, primary=primary, tests=columns)
    return design.with_efficacy(efficacy), found


def _by_simulation(design: Solution, simulator: Simulator, trials: int) -> list[Floats]:
    """From null trials that no other run shares."""
    spendings, trial, alpha = design.spendings(), design.trial(), design.proposal.alpha
    if trials * alpha < _FEWEST_REJECTIONS:
        needed = _FEWEST_REJECTIONS / alpha / _REPLICATES_FACTOR
        message = f"needs at least {needed:,.0f} replicates at this alpha"
        raise refusal("simulation.calibrate", message)
    if (
        trials * sum(len(each.efficacy) for each in trial.thresholds)
        > limits.CALIBRATION_STATISTICS
    ):
        message = f"would hold more than {limits.CALIBRATION_STATISTICS:,} statistics"
        raise refusal("simulation.calibrate", f"{message}; use fewer replicates")
    source, reduce = trial.unstopped or trial.null.trials, partial(_statistics, spendings)
    blocks = list(simulator.runner.blocks(source, trials, (Purpose.CALIBRATION,), reduce))
    return [
        _lowest_bounds(spending, np.hstack([z for z, _ in own]), np.vstack([on for _, on in own]))
        for spending, own in zip(spendings, zip(*blocks, strict=True), strict=True)
    ]


def _statistics(spendings: Sequence[Spending], drawn: object) -> list[tuple[Floats, Flags]]:
    """A trial that ends early for want of events meets only the final bound from then on."""
    found = []
    for draws in (each.statistics(drawn) for each in spendings):
        taken = np.arange(draws.z.shape[2]) < last_looks(draws)[:, None]
        taken[:, -1] = True
        found.append((draws.z, taken))
    return found


def _lowest_bounds(spending: Spending, z: Floats, taken: Flags) -> Floats:
    """z is as [statistic, trial, look]. Each bound is the highest that any family needs."""
    planned, families = spending.bounds, z[None] if spending.is_familywise else z[:, None]
    efficacy, weights = np.empty(z.shape[2]), np.full(z.shape[1], 1 / z.shape[1])
    running, spent = np.ones(families.shape[:3], bool), np.zeros(planned.sides * len(families))
    for look in range(len(efficacy)):
        present = running & taken[:, look]
        best = np.where(present, tails(families[..., look], planned.sides), -np.inf).max(axis=2)
        rows = best.reshape(len(spent), -1)
        efficacy[look] = spending.lowest_bound(look, rows, weights, spent)
        spent += ((rows >= efficacy[look]) * weights).sum(axis=1)
        running &= (best < efficacy[look]).all(axis=0)[:, None]
        if spending.binding:
            for_futility = evidence(families[..., look], planned.sides)[1]
            running &= ~(present & (for_futility < planned.futility[look]))
    return efficacy
