"""The story of one row: solve the design, simulate it if asked, and gather what was found."""

from dataclasses import replace

from workbench.comparison.contract import Proposal, Solution
from workbench.comparison.rows import Row
from workbench.core.errors import arithmetic_as_refusal
from workbench.questions.calibration import calibrated
from workbench.questions.second_opinion import with_second_opinion
from workbench.questions.sizing import size_by_search
from workbench.simulation.sharing import SharedNulls
from workbench.simulation.simulator import SaveTrials, Simulator
from workbench.simulation.workers import Workers


@arithmetic_as_refusal()
def study(proposal: Proposal, workers: Workers, nulls: SharedNulls, save: SaveTrials | None) -> Row:
    design = proposal.solve(workers.progress)
    if proposal.simulation:
        row = _simulated(design, Simulator(workers, proposal.simulation, nulls), save)
    else:
        row = design.findings()
    row = with_second_opinion(replace(row, scenario=proposal.resolved), design, workers)
    return replace(row, method=replace(row.method, design=proposal.kind))


def _simulated(formula: Solution, simulator: Simulator, save: SaveTrials | None) -> Row:
    proposal, calibration = formula.proposal, None
    design = formula = formula.under(proposal.truth) if proposal.truth else formula
    if search := size_by_search(design, simulator):
        design = design.at_size(search.n)
    row = (formula if proposal.has_formula else design).findings()
    if simulator.settings.calibrate:
        design, calibration = calibrated(design, simulator)
    trial = design.trial()
    if calibration:  # The formula describes other bounds, so only the error rate has a figure.
        errors = (each for each in trial.claims if each.topic == "error")
        trial = replace(trial, claims=[replace(each, value=calibration.alpha) for each in errors])
    verification = simulator.verify(trial, save)
    return replace(
        row,
        sample_size=search,
        calibration=calibration,
        verification=verification,
        exact=row.exact if design is formula else design.findings().exact,
        warnings=(*row.warnings, *(search.warnings if search else ()), *verification.warnings),
    )
