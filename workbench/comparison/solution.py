"""One comparison: as proposed, and as solved."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from workbench.comparison import plots
from workbench.comparison.contract import Findings, Proposal, Solution
from workbench.comparison.enumeration import Enumeration
from workbench.comparison.monitoring.judging import monitor
from workbench.comparison.monitoring.observed import Observed
from workbench.comparison.protocol.rule import levels_in_words, respending
from workbench.comparison.protocol.trial import protocol_sentences
from workbench.comparison.simulating.claims import error_claims, formula_claims, thresholds
from workbench.comparison.simulating.deciding import Decider
from workbench.comparison.simulating.stopping import PlannedStops, StoppingRule
from workbench.comparison.solving import plan_for
from workbench.comparison.summary import NOTABLE, analytic_summary
from workbench.contracts.endpoint import Endpoint
from workbench.contracts.plan import EndpointPlan, Plan
from workbench.contracts.request import Request
from workbench.questions.calibration import Calibration, calibrate
from workbench.report.blocks import Row
from workbench.report.pictures import Picture
from workbench.simulation.blocks import Purpose
from workbench.simulation.draws import Trials
from workbench.simulation.estimates import Mean
from workbench.simulation.experiment import Experiment
from workbench.simulation.search import PILOT_REPLICATES, SizeSearch, pilot_size, search
from workbench.simulation.simulator import Simulator, Trial
from workbench.simulation.workers import Progress

NAME = "single"


@dataclass(frozen=True, kw_only=True)
class Comparison(Proposal):
    request: Request
    endpoint: Endpoint
    solves_size: bool
    truth: Endpoint | None
    observed: Observed | None

    def solve(self, progress: Progress) -> Solution:
        plan = plan_for(self.request, self.endpoint)
        return SolvedComparison(self, plan, plan)


@dataclass(frozen=True)
class SolvedComparison(Solution):
    proposal: Comparison
    reported: Plan  # behind the analytic figures
    tested: Plan  # behind the simulated and the exact ones: it differs after a search
    calibration: Calibration | None = None

    @property
    def plan(self) -> Plan:
        return self.reported

    def findings(self) -> Findings:
        plan, proposal = self.reported, self.proposal
        monitoring = monitor(plan, proposal.observed) if proposal.observed else None
        enumeration = Enumeration.of(self.tested, proposal.truth)
        bounds = self.calibration.bounds[0] if self.calibration else self.tested.boundaries.bounds
        exact = enumeration.summary(bounds) if enumeration else None
        return Findings(
            method=replace(plan.description(), design=NAME),
            analytic=analytic_summary(plan),
            calibration=self.calibration,
            exact=exact,
            monitoring=monitoring,
            warnings=(
                *plan.warnings,
                *proposal.warnings,
                *(() if proposal.simulation else doubts(plan)),
                *(enumeration.warnings(exact, self.tested.alpha) if enumeration and exact else ()),
                *(monitoring.warnings if monitoring else ()),
            ),
        )

    def search(self, simulator: Simulator) -> SizeSearch | None:
        settings, proposal = simulator.settings, self.proposal
        if not proposal.solves_size or (proposal.endpoint.has_formula and not settings.sizes):
            return None

        def rough_power(n: int) -> Mean:
            experiment = self.at_size(n)._alternative()
            return simulator.rejection(experiment, PILOT_REPLICATES, Purpose.PILOT, n)

        def power(n: int) -> Mean:
            experiment = self.at_size(n).calibrated(simulator)._alternative()
            return simulator.rejection(experiment, settings.replicates, Purpose.SEARCH, n)

        target, centre = self.plan.boundaries.power, float(self._simulated.simulated_n)
        if not settings.sizes:
            centre = pilot_size(rough_power, centre, target, proposal.request.rule.critical_value)
        return search(power, settings.sizes, centre, target, settings.level)

    def at_size(self, n: int) -> "SolvedComparison":
        request, endpoint = self.proposal.request, self.proposal.endpoint
        rounding = "up" if request.rounding == "equal" else request.rounding
        plan = plan_for(replace(request, n=n, rounding=rounding), endpoint)
        return replace(self, reported=self.reported if endpoint.has_formula else plan, tested=plan)

    def calibrated(self, simulator: Simulator) -> "SolvedComparison":
        if not simulator.settings.calibrate:
            return self
        return replace(self, calibration=calibrate(self._simulated, simulator))

    def trial(self) -> Trial:
        plan = self._simulated
        if self.calibration:
            # The formula describes other bounds, so only the error rate has a figure to meet.
            claims = error_claims(plan, self.calibration.alpha)
        else:
            claims = error_claims(plan, plan.alpha) + formula_claims(plan)
        null = self._experiment(plan.null_trials(), not plan.request.rule.binding)
        calibrated = self.calibration.bounds if self.calibration else None
        return Trial(
            plan.simulated_n, null, self._alternative(), claims, thresholds(plan, calibrated)
        )

    def protocol(self, row: Row) -> Iterator[str]:
        return protocol_sentences(
            self.reported, self.proposal.resolved, row, self.rule_in_words(row)
        )

    def rule_in_words(self, row: Row) -> Iterator[str]:
        yield from levels_in_words(self.proposal.resolved["design"], row)
        if "calibration" not in row:
            yield from respending(self.proposal.resolved["design"])

    def pictures(self, row: Row) -> Iterator[Picture]:
        if self.plan.boundaries.looks > 1 or "monitoring" in row:
            yield plots.boundaries_picture(self.plan, row)
        yield from self.plan.pictures()

    def has_curves(self, row: Row) -> bool:
        has_one_effect = not isinstance(row["analytic"]["effect"], list | dict)
        return has_one_effect and self.proposal.endpoint.has_formula and "calibration" not in row

    @property
    def _simulated(self) -> EndpointPlan:
        assert isinstance(self.tested, EndpointPlan)  # Reading refuses to simulate any other.
        return self.tested

    def _alternative(self) -> Experiment:
        trials = self._simulated.alternative_trials(self.proposal.truth)
        return self._experiment(trials, ignores_futility=False)

    def _experiment(self, trials: Trials, ignores_futility: bool) -> Experiment:
        plan, tests = self._simulated, tuple(self._simulated.tests())
        calibrated = self.calibration.bounds if self.calibration else None
        rule = StoppingRule(plan.boundaries, plan.follows_information, calibrated)
        stops = PlannedStops(calibrated or (plan.boundaries.bounds,), ignores_futility)
        return Experiment(
            plan.with_foresight(trials, stops), Decider(rule, tests, ignores_futility)
        )


def doubts(plan: Plan) -> Iterator[str]:
    """About its formula, for a design that no simulation checks."""
    power, other = plan.power, plan.second_opinion
    if other is not None and abs(other - power) > NOTABLE:
        yield (
            f"this formula gives a power of {power:.4f}, but one that holds far from the null"
            f" gives {other:.4f}; formula: distant uses that, and a simulation settles it"
        )
