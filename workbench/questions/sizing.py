"""The size by simulation, for a scenario that asks for that or has no formula."""

from workbench.comparison.contract import Solution
from workbench.core.numerics import critical_value
from workbench.questions.calibration import calibrated
from workbench.simulation.blocks import Purpose
from workbench.simulation.estimates import Mean
from workbench.simulation.search import PILOT_REPLICATES, SizeSearch, pilot_size, search
from workbench.simulation.simulator import Simulator


def size_by_search(design: Solution, simulator: Simulator) -> SizeSearch | None:
    settings, proposal = simulator.settings, design.proposal
    if not proposal.solves_size or (proposal.has_formula and not settings.sizes):
        return None

    def rough_power(n: int) -> Mean:
        experiment = design.at_size(n).trial().alternative
        return simulator.rejection(experiment, PILOT_REPLICATES, Purpose.PILOT, n)

    def power(n: int) -> Mean:
        sized: Solution = design.at_size(n)
        if settings.calibrate:
            sized = calibrated(sized, simulator)[0]
        return simulator.rejection(
            sized.trial().alternative, settings.replicates, Purpose.SEARCH, n
        )

    target, centre = proposal.power, float(design.n)
    assert target  # A size is solved for a power.
    if not settings.sizes:
        critical = critical_value(proposal.alpha, proposal.sides)
        centre = pilot_size(rough_power, centre, target, critical)
    return search(power, settings.sizes, centre, target, settings.level)
