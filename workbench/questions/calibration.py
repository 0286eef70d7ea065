"""Bounds that really spend the planned alpha, found from the statistic's own null distribution."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from workbench.comparison.enumeration import Enumeration
from workbench.comparison.simulating.stopping import evidence, last_looks
from workbench.comparison.summary import BoundColumns
from workbench.contracts.plan import EndpointPlan
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import Flags, Floats
from workbench.core.plain import merged, optional, unreported
from workbench.questions.lowest_bounds import lowest_bound, with_efficacy
from workbench.sequential.crossing import Bounds
from workbench.sequential.solve import Boundaries
from workbench.simulation.blocks import Purpose, Runner
from workbench.simulation.draws import Draws
from workbench.simulation.simulator import Simulator

# With four times the trials, the bounds add little to the error of the run that confirms them.
_REPLICATES_FACTOR = 4
_FEWEST_REJECTIONS = 20


@dataclass(frozen=True, kw_only=True)
class Calibration:
    by: str
    alpha: float
    replicates: int | None = optional()
    primary: BoundColumns = merged()
    tests: Mapping[str, BoundColumns]
    bounds: tuple[Bounds, ...] = unreported()


def calibrate(plan: EndpointPlan, simulator: Simulator) -> Calibration:
    """By enumeration where that is possible, and otherwise by simulation."""
    bounds: tuple[Bounds, ...]
    if enumeration := Enumeration.of(plan, truth=None):
        bounds = (enumeration.calibrated(),)
        by, alpha, replicates = "enumeration", enumeration.alpha(bounds[0]), None
    else:
        bounds = _by_simulation(plan, simulator.runner, simulator.settings.replicates)
        replicates = _REPLICATES_FACTOR * simulator.settings.replicates
        by, alpha = "simulation", float(plan.boundaries.alpha_spent[-1])
    columns = [BoundColumns.of(plan, each.efficacy, each.futility) for each in bounds]
    return Calibration(
        by=by,
        alpha=alpha,
        replicates=replicates,
        primary=columns[0],
        tests={test.key: each for test, each in zip(plan.tests(), columns, strict=True)},
        bounds=bounds,
    )


def _by_simulation(plan: EndpointPlan, runner: Runner, replicates: int) -> tuple[Bounds, ...]:
    """Bounds for each test, from null trials that no other run shares."""
    boundaries, trials = plan.boundaries, _REPLICATES_FACTOR * replicates
    if trials * boundaries.rule.alpha < _FEWEST_REJECTIONS:
        needed = _FEWEST_REJECTIONS / boundaries.rule.alpha / _REPLICATES_FACTOR
        raise refusal(
            "simulation.calibrate", f"needs at least {needed:,.0f} replicates at this alpha"
        )
    if trials * boundaries.looks * len(plan.tests()) > limits.CALIBRATION_STATISTICS:
        message = f"would hold more than {limits.CALIBRATION_STATISTICS:,} statistics"
        raise refusal("simulation.calibrate", f"{message}; use fewer replicates")
    blocks = list(runner.blocks(plan.null_trials(), trials, (Purpose.CALIBRATION,), _statistics))
    z = np.concatenate([each for each, _ in blocks], axis=1)
    taken = np.concatenate([each for _, each in blocks])
    return tuple(_calibrated(boundaries, each, taken) for each in z)


def _statistics(draws: Draws) -> tuple[Floats, Flags]:
    """A trial that ends early for want of events meets only the final bound from then on."""
    looks = draws.z.shape[2]
    taken = np.arange(looks) < last_looks(draws)[:, None]
    taken[:, -1] = True
    return draws.z, taken


def _calibrated(boundaries: Boundaries, z: Floats, taken: Flags) -> Bounds:
    planned, trials = boundaries.bounds, len(z)
    efficacy, running, rejected = np.empty(boundaries.looks), np.ones(trials, bool), 0
    for look in range(boundaries.looks):
        for_efficacy, for_futility = evidence(z[:, look], planned.sides)
        present = running & taken[:, look]
        values = for_efficacy[present]
        allowed = boundaries.alpha_spent[look] * trials - rejected
        efficacy[look] = lowest_bound(values, np.ones(len(values)), allowed, planned.efficacy[look])
        crosses = present & (for_efficacy >= efficacy[look])
        rejected += int(crosses.sum())
        running &= ~crosses
        if boundaries.rule.binding:
            running &= ~(present & (for_futility < planned.futility[look]))
    return with_efficacy(boundaries, efficacy)
