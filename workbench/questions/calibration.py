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
        replicates = plain_trials(planned, simulator, "simulation.calibrate", _REPLICATES_FACTOR)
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


def plain_trials(spendings: Sequence[Spending], simulator: Simulator, key: str, factor: int) -> int:
    """How many null trials find the bounds, if they are not tilted."""
    trials = factor * simulator.settings.replicates
    level = min(each.level for each in spendings)
    if trials * level < _FEWEST_REJECTIONS:
        needed = _FEWEST_REJECTIONS / level / factor
        raise refusal(key, f"needs at least {needed:,.0f} replicates at this alpha")
    return trials
