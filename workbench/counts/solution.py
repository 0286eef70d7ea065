"""An exact design: as proposed, and as solved."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from workbench.comparison.contract import Findings, Solution
from workbench.comparison.protocol.trial import protocol_sentences
from workbench.comparison.simulating.claims import error_claims, formula_claims, thresholds
from workbench.comparison.simulating.deciding import Decider
from workbench.comparison.solution import Comparison
from workbench.comparison.solving import with_warnings
from workbench.counts.monitoring import monitor
from workbench.counts.plan import ExactPlan
from workbench.counts.plots import counts_picture, sawtooth_picture
from workbench.counts.solving import plan_exact
from workbench.counts.summary import analytic_part, exact_part
from workbench.counts.tables import rule_in_words
from workbench.counts.trials import CountRule
from workbench.report.blocks import Row
from workbench.report.pictures import Picture
from workbench.simulation.experiment import Experiment
from workbench.simulation.simulator import Trial
from workbench.simulation.workers import Progress

NAME = "exact"


@dataclass(frozen=True, kw_only=True)
class ExactComparison(Comparison):
    def solve(self, progress: Progress) -> Solution:
        model = self.endpoint.binomial(self.request.allocation)
        assert model is not None
        return SolvedExactly(self, with_warnings(plan_exact(self.request, model), self.request))


@dataclass(frozen=True)
class SolvedExactly(Solution):
    proposal: Comparison
    exact: ExactPlan

    @property
    def plan(self) -> ExactPlan:
        return self.exact

    def findings(self) -> Findings:
        plan, proposal = self.exact, self.proposal
        monitoring = monitor(plan, proposal.observed) if proposal.observed else None
        return Findings(
            method=replace(plan.description(), design=NAME),
            analytic=analytic_part(plan),
            exact=exact_part(plan, plan.chance_under(proposal.truth)),
            monitoring=monitoring,
            warnings=plan.warnings
            + proposal.warnings
            + (monitoring.warnings if monitoring else ()),
        )

    def trial(self) -> Trial:
        plan = self.exact
        rule, tests = CountRule(plan.counts), tuple(plan.tests())
        return Trial(
            n=plan.simulated_n,
            null=Experiment(
                plan.null_trials(), Decider(rule, tests, not plan.request.rule.binding)
            ),
            alternative=Experiment(
                plan.alternative_trials(self.proposal.truth), Decider(rule, tests, False)
            ),
            claims=error_claims(plan, plan.alpha) + formula_claims(plan),
            thresholds=thresholds(plan),
        )

    def protocol(self, row: Row) -> Iterator[str]:
        return protocol_sentences(self.exact, self.proposal.resolved, row, self.rule_in_words(row))

    def rule_in_words(self, row: Row) -> Iterator[str]:
        return rule_in_words(self.proposal.resolved["design"], row)

    def pictures(self, row: Row) -> Iterator[Picture]:

        if self.exact.boundaries.looks > 1 or "monitoring" in row:
            yield counts_picture(row)
        if row["analytic"]["solved_for"] == "size":
            yield sawtooth_picture(self.exact)

    def has_curves(self, row: Row) -> bool:
        return True
