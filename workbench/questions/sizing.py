"""The size by simulation, for a scenario that asks for that or has no formula."""

from workbench.comparison.contract import Solution
from workbench.core.numerics import critical_value
from workbench.questions.calibration import calibrated
from workbench.simulation.blocks import Purpose
from workbench.simulation.checks import Claim
from workbench.simulation.estimates import Mean
from workbench.simulation.search import PILOT_REPLICATES, SizeSearch, pilot_size, search
from workbench.simulation.simulator import Simulator


def size_by_search(design: Solution, simulator: Simulator) -> SizeSearch | None:
    settings, targets = simulator.settings, design.targets()
    if not targets or (design.proposal.has_formula and not settings.sizes):
        return None

    def size_for(target: Claim) -> SizeSearch:
        def power(n: int) -> Mean:
            sized: Solution = design.at_size(n)
            if settings.calibrate:
                sized = calibrated(sized, simulator)[0]
            trials, stream = settings.replicates, (Purpose.SEARCH, n)
            return simulator.runner.tally(sized.trial().alternative, trials, stream).mean(
                *target.place
            )

        centre = design.n if settings.sizes else rough_size(design, target, simulator)
        return search(power, settings.sizes, centre, target.value, settings.level)

    return max(map(size_for, targets), key=lambda each: each.n)


def rough_size(design: Solution, target: Claim, simulator: Simulator) -> float:
    """Where to start, with no formula."""

    def power(n: int) -> Mean:
        experiment, stream = design.at_size(n).trial().alternative, (Purpose.PILOT, n)
        return simulator.runner.tally(experiment, PILOT_REPLICATES, stream).mean(*target.place)

    critical = critical_value(design.proposal.alpha, design.proposal.sides)
    return pilot_size(power, design.n, target.value, critical)
