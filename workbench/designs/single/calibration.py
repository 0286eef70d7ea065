"""Bounds that really spend the planned alpha, found from the statistic's own null distribution."""

import numpy as np

from workbench import limits
from workbench.designs.single.stopping import evidence, last_looks
from workbench.endpoints.plan import EndpointPlan
from workbench.errors import refusal
from workbench.numerics import Flags, Floats
from workbench.sequential.crossing import Bounds
from workbench.sequential.solve import Boundaries
from workbench.simulation.blocks import Purpose, Runner
from workbench.simulation.draws import Draws

# With four times the trials, the bounds add little to the error of the run that confirms them.
REPLICATES_FACTOR = 4
_FEWEST_REJECTIONS = 20


def lowest_bound(values: Floats, weights: Floats, allowed: float, planned: float) -> float:
    """The bound that the most weight passes without exceeding `allowed`.

    It lies midway between two values, so that ties in a discrete statistic fall on one side.
    """
    distinct, index = np.unique(np.round(values, 9), return_inverse=True)
    distinct, held = distinct[::-1], np.cumsum(np.bincount(index, weights)[::-1])
    passing = int(np.searchsorted(held, allowed * (1 + 1e-12), side="right"))
    if np.isinf(planned) or not len(distinct):
        return planned
    if passing == 0:
        return max(planned, float(distinct[0]) + 1e-6)
    if passing == len(distinct) or np.isinf(distinct[passing]):
        return float(distinct[passing - 1]) - 1e-6
    return float(distinct[passing - 1] + distinct[passing]) / 2


def with_efficacy(boundaries: Boundaries, efficacy: Floats) -> Bounds:
    """Futility stays as planned, but cannot lie above efficacy."""
    futility = np.minimum(boundaries.bounds.futility, efficacy)
    futility[-1] = efficacy[-1]
    return Bounds(efficacy, futility, boundaries.rule.sides)


def calibrate_by_simulation(
    plan: EndpointPlan, runner: Runner, replicates: int
) -> tuple[Bounds, ...]:
    """Bounds for each test, from null trials that no other run shares."""
    boundaries, trials = plan.boundaries, REPLICATES_FACTOR * replicates
    if trials * boundaries.rule.alpha < _FEWEST_REJECTIONS:
        needed = _FEWEST_REJECTIONS / boundaries.rule.alpha / REPLICATES_FACTOR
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
