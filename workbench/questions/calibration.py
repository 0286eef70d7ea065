"""Bounds that really spend the planned alpha, found from the statistic's own null distribution."""

from collections.abc import Sequence

from workbench.comparison.contract import Solution
from workbench.comparison.restated import Calibration
from workbench.comparison.simulating.spending import Spending
from workbench.comparison.summary import BoundColumns
from workbench.core.errors import refusal
from workbench.questions.null_sample import NullSample
from workbench.simulation.blocks import Purpose
from workbench.simulation.simulator import Simulator

# With four times the trials, the bounds add little to the error of the run that confirms them.
_REPLICATES_FACTOR = 4
_FEWEST_REJECTIONS = 20
PASSES = 3  # for a design whose data follow its bounds


def calibrated(design: Solution, simulator: Simulator) -> tuple[Solution, Calibration]:
    """By enumeration where that is possible, and otherwise by simulation."""
    planned = design.spendings()
    if enumeration := design.enumeration():
        design = design.with_efficacy([enumeration.calibrated(planned[0])])
        by, replicates, alpha = "enumeration", None, enumeration.alpha(design.spendings()[0].bounds)
    else:
        by, alpha = "simulation", float(planned[0].cumulative[-1])
        replicates = _REPLICATES_FACTOR * simulator.settings.replicates
        require_enough(replicates, planned, "simulation.calibrate", _REPLICATES_FACTOR)
        for _ in range(PASSES if design.bounds_shape_data else 1):
            sample = NullSample.of(design, simulator.runner, replicates, (Purpose.CALIBRATION,))
            design = design.with_efficacy(sample.calibrated(planned))
    columns = {
        each.key: BoundColumns.of(each.bounds, each.bounds.has_futility)
        for each in design.spendings()
    }
    primary = columns[planned[0].key]
    found = Calibration(by=by, alpha=alpha, replicates=replicates, primary=primary, tests=columns)
    return design, found


def require_enough(
    trials: int, spendings: Sequence[Spending], key: str, per_replicate: int
) -> None:
    """Of null trials that are not tilted."""
    level = min(each.level for each in spendings)
    if trials * level < _FEWEST_REJECTIONS:
        needed = _FEWEST_REJECTIONS / level / per_replicate
        raise refusal(key, f"needs at least {needed:,.0f} replicates at this alpha")
