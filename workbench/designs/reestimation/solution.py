"""An adaptive design: as proposed, and as solved."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from workbench.comparison.contract import Findings, Solution
from workbench.comparison.plots import boundaries_picture
from workbench.comparison.protocol.rule import levels_in_words
from workbench.comparison.protocol.trial import protocol_sentences
from workbench.comparison.simulating.claims import error_claims, formula_claims, thresholds
from workbench.comparison.simulating.deciding import Decider
from workbench.comparison.simulating.stopping import Ending, StoppingRule
from workbench.comparison.solution import Comparison, doubts
from workbench.comparison.solving import plan_for
from workbench.contracts.growth import GrownDraws
from workbench.contracts.plan import EndpointPlan
from workbench.designs.reestimation import plots, tables
from workbench.designs.reestimation.keys import ZoneKeys
from workbench.designs.reestimation.monitoring import monitor
from workbench.designs.reestimation.plan import AdaptivePlan, adaptive
from workbench.designs.reestimation.summary import analytic_part
from workbench.designs.reestimation.zone import Adaptation
from workbench.report.blocks import Row
from workbench.report.pictures import Picture
from workbench.simulation.draws import Draws
from workbench.simulation.experiment import Experiment
from workbench.simulation.simulator import Trial
from workbench.simulation.workers import Progress

NAME = "reestimation"


@dataclass(frozen=True, kw_only=True)
class AdaptiveComparison(Comparison):
    zone: ZoneKeys

    def solve(self, progress: Progress) -> Solution:
        planned = plan_for(self.request, self.endpoint)
        assert isinstance(planned, EndpointPlan)  # Reading refuses any other.
        return SolvedAdaptively(self, adaptive(planned, self.zone))


@dataclass(frozen=True)
class AdaptiveRule:
    """The planned bounds, which at the last look meet the statistic of the chosen test."""

    planned: StoppingRule
    adaptation: Adaptation

    def apply(self, draws: Draws) -> list[Ending]:
        assert isinstance(draws, GrownDraws)
        z = draws.z.copy()
        if self.adaptation.is_weighted:
            # A stage with no variance counts as 0; a trial with none cannot reject.
            stages = np.nan_to_num(z[:, :, -2]), np.nan_to_num(draws.last_stage)
            z[:, :, -1] = np.where(np.isnan(z[:, :, -1]), np.nan, self.adaptation.weighted(*stages))
        return self.planned.apply(replace(draws, z=z, information=None))


@dataclass(frozen=True)
class SolvedAdaptively(Solution):
    proposal: AdaptiveComparison
    adaptive: AdaptivePlan

    @property
    def plan(self) -> AdaptivePlan:
        return self.adaptive

    def findings(self) -> Findings:
        plan, proposal = self.adaptive, self.proposal
        monitoring = monitor(plan, proposal.observed) if proposal.observed else None
        return Findings(
            method=replace(plan.description(), design=NAME),
            analytic=analytic_part(plan),
            monitoring=monitoring,
            warnings=(
                *plan.warnings,
                *proposal.warnings,
                *(() if proposal.simulation else doubts(plan.planned)),
                *self._warnings(),
                *(monitoring.warnings if monitoring else ()),
            ),
        )

    def _warnings(self) -> Iterator[str]:
        plan = self.adaptive
        if tables.inflates(plan.alpha, plan.planned.alpha):
            yield (
                f"the conventional test inflates the type I error to {plan.alpha:.4g}, from"
                f" {plan.planned.alpha:.4g}; test: weighted keeps it"
            )
        if plan.adaptation.most == 1:
            yield "design.reestimate.most is too small to add to an arm, so no trial grows"
        elif not plan.alternative.zones()["promising"].probability:
            yield "no trial grows, since the promising zone lies beyond the interim bounds"

    def trial(self) -> Trial:
        plan = self.adaptive
        rule = AdaptiveRule(StoppingRule(plan.boundaries, False), plan.adaptation)
        tests, truth = tuple(plan.tests()), self.proposal.truth
        return Trial(
            n=plan.simulated_n,
            null=Experiment(
                plan.null_trials(), Decider(rule, tests, not plan.request.rule.binding)
            ),
            alternative=Experiment(plan.alternative_trials(truth), Decider(rule, tests, False)),
            claims=error_claims(plan, plan.alpha) + formula_claims(plan),
            thresholds=thresholds(plan),
        )

    def protocol(self, row: Row) -> Iterator[str]:
        scenario = self.proposal.resolved
        rule = [
            *levels_in_words(scenario["design"], row),
            *tables.rule_in_words(scenario["design"], row),
        ]
        # The planned trial is described first, and then what re-estimation makes of it.
        analytic = row["analytic"]
        planned = {"power": analytic["power_planned"], "alpha": analytic["alpha_planned"]}
        as_planned = {**row, "analytic": analytic | planned}
        return protocol_sentences(self.adaptive, scenario, as_planned, rule, size="planned total")

    def pictures(self, row: Row) -> Iterator[Picture]:
        yield boundaries_picture(self.adaptive, row)
        yield plots.zone_picture(self.adaptive, row)
        yield from self.adaptive.pictures()

    def has_curves(self, row: Row) -> bool:
        return not isinstance(row["analytic"]["effect"], list | dict)
