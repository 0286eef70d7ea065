"""The story of one row: solve the design, tune and simulate it if asked, and say what is so."""

from dataclasses import replace

from workbench.comparison.contract import Proposal, Solution
from workbench.comparison.real import ERROR_FACTOR
from workbench.comparison.restated import Restated
from workbench.comparison.rows import Row
from workbench.comparison.stating import restated
from workbench.core.errors import arithmetic_as_refusal
from workbench.core.plain import EMPTY, Keys, plain
from workbench.designs.registry import read_design
from workbench.questions import what_if
from workbench.questions.aims import held_to_aims
from workbench.questions.assurance import sized_for_assurance
from workbench.questions.averaging import averaged
from workbench.questions.calibration import calibrated
from workbench.questions.repair import repaired
from workbench.questions.second_opinion import with_second_opinion
from workbench.questions.sizing import size_by_search
from workbench.simulation.sharing import SharedNulls
from workbench.simulation.simulator import SaveTrials, Simulator
from workbench.simulation.workers import Progress, Workers, no_progress


@arithmetic_as_refusal()
def solution_of(proposal: Proposal, progress: Progress = no_progress) -> Solution:
    design = proposal.solve(progress)
    return sized_for_assurance(design, solved) if proposal.assurance else design


def solved(scenario: Keys) -> Solution:
    return solution_of(read_design(scenario, seed=0))


@arithmetic_as_refusal()
def study(formula: Solution, workers: Workers, nulls: SharedNulls, save: SaveTrials | None) -> Row:
    proposal = formula.proposal
    if not proposal.simulation:
        return with_second_opinion(_findings(formula), formula, workers)
    simulator = Simulator(workers, proposal.simulation, nulls)
    row = (_repaired if proposal.simulation.repair else _simulated)(formula, simulator, save)
    assert row.verification
    return what_if.with_simulated(
        replace(row, warnings=(*row.warnings, *row.verification.warnings))
    )


def _simulated(formula: Solution, simulator: Simulator, save: SaveTrials | None) -> Row:
    proposal, settings = formula.proposal, simulator.settings
    design = true = formula.under(proposal.truth) if proposal.truth else formula
    search = calibration = None
    if not formula.is_exact and (search := size_by_search(design, simulator)):
        design = design.at_size(search.n)
    row = _findings(true if proposal.has_formula else design)
    if not formula.is_exact and settings.calibrate:
        design, calibration = calibrated(design, simulator)
    if settings.sizes and not (proposal.solves_size or formula.is_exact):
        unused = "simulation.sizes is not used, since the size is given"
        row = replace(row, warnings=(*row.warnings, unused))
    final = solved(design.stated()) if calibration or (search and settings.sizes) else None
    own = _findings(final, solved_for=row.analytic.solved_for) if final else row
    estimating = replace(design, estimates_at=settings.level)
    trial = held_to_aims(estimating.trial(), formula, settings) if final else estimating.trial()
    trial = what_if.with_other_truths(trial, estimating, own, is_aside=final is not None)
    row = replace(
        row,
        sample_size=search,
        calibration=calibration,
        verification=simulator.verify(trial, save),
        exact=row.exact if design is true else design.findings().exact,
        warnings=(*row.warnings, *(search.warnings if search else ())),
    )
    if final:
        return _with_trial(row, final, own, simulator.workers)
    return with_second_opinion(
        row, formula.at_size(search.n) if search else formula, simulator.workers
    )


def _with_trial(row: Row, final: Solution, own: Row, workers: Workers) -> Row:
    """The keys of the formula's trial stay, and the one that is printed stands beside them."""
    tuned = replace(own, sample_size=row.sample_size, calibration=row.calibration, warnings=())
    tuned = replace(tuned, verification=row.verification, scenario=row.scenario)
    tuned = what_if.with_simulated(with_second_opinion(tuned, final, workers))
    reported = plain(tuned)
    findings = {key: reported[key] for key in plain(own).keys() - {"inputs", "exact", "warnings"}}
    trial = Restated(
        scenario=restated(final.proposal.resolved), findings=dict(sorted(findings.items()))
    )
    return replace(row, real=tuned.real, trial=trial, warnings=(*row.warnings, *tuned.warnings))


def _repaired(formula: Solution, simulator: Simulator, save: SaveTrials | None) -> Row:
    final, repair = repaired(formula, simulator, solved)
    row = _findings(final, solved_for=_solved_for(formula, formula.findings()))
    own = [each for each in row.warnings if each not in final.proposal.warnings]
    if (others := repair.nuisance) and max(others.alpha) > ERROR_FACTOR * formula.allowed_alpha:
        error, value = max(zip(others.alpha, others.values, strict=True))
        own.append(f"the type I error rises to {error:.3g} if endpoint.{others.key} is {value:g}")
    estimating = replace(final, estimates_at=simulator.settings.level)
    trial = held_to_aims(estimating.trial(), formula, simulator.settings)
    trial = what_if.with_other_truths(trial, estimating, row, is_aside=True)
    row = replace(
        row,
        repair=repair,
        verification=simulator.verify(trial, save),
        warnings=(*formula.proposal.warnings, *own),
    )
    return with_second_opinion(row, final, simulator.workers)


def _solved_for(design: Solution, row: Row) -> str:
    return "size" if design.proposal.assurance else row.analytic.solved_for


def _findings(design: Solution, solved_for: str | None = None) -> Row:
    proposal, average = design.proposal, averaged(design)
    row = (design.believing(average.belief) if average and average.belief else design).findings()
    analytic = replace(row.analytic, solved_for=solved_for or _solved_for(design, row))
    if average:
        analytic = replace(analytic, assurance=average.assurance, assurance_most=average.most)
    return replace(
        row,
        method=replace(row.method, design=proposal.kind),
        analytic=analytic,
        what_if=what_if.by_formula(design) or EMPTY,
        scenario=proposal.resolved,
    )
