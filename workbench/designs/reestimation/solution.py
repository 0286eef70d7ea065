"""An adaptive design: as proposed, and as solved."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from workbench.comparison.enumeration import Exact
from workbench.comparison.monitoring.observed import Observed
from workbench.comparison.protocol.rule import levels_in_words
from workbench.comparison.protocol.trial import protocol_sentences
from workbench.comparison.rows import ComparisonRow, Row
from workbench.comparison.simulating.stopping import Ending, Rule, StoppingRule
from workbench.comparison.solution import Comparison, SolvedComparison
from workbench.comparison.solving import plan_for
from workbench.contracts.drawing import SimulatedTest
from workbench.contracts.forecast import Forecast
from workbench.contracts.growth import GrownDraws
from workbench.contracts.plan import Plan
from workbench.contracts.prospect import Prospect
from workbench.core.numerics import Floats
from workbench.designs.reestimation import plots, tables
from workbench.designs.reestimation.keys import ZoneKeys
from workbench.designs.reestimation.monitoring import AdaptiveMonitoring, monitor
from workbench.designs.reestimation.plan import AdaptivePlan
from workbench.designs.reestimation.summary import AdaptiveAnalytic, AdaptiveRow, analytic_part
from workbench.designs.reestimation.zone import Adaptation
from workbench.report.pictures import Picture
from workbench.simulation.draws import Draws, Trials
from workbench.simulation.simulator import Trial
from workbench.simulation.workers import Progress


@dataclass(frozen=True, kw_only=True)
class AdaptiveComparison(Comparison):
    zone: ZoneKeys

    def solve(self, progress: Progress) -> "SolvedAdaptively":
        plan = plan_for(self.request, self.endpoint)
        return SolvedAdaptively(proposal=self, plan=plan)


@dataclass(frozen=True)
class AdaptiveRule(Rule):
    """The planned bounds, which at the last look meet the statistic of the chosen test."""

    planned: StoppingRule
    adaptation: Adaptation

    def apply(self, draws: Draws) -> list[Ending]:
        return self.planned.apply(replace(draws, z=self.tested(draws), information=None))

    def tested(self, draws: Draws) -> Floats:
        assert isinstance(draws, GrownDraws)
        z = draws.z.copy()
        if self.adaptation.is_weighted:
            # A stage with no variance counts as 0; a trial with none cannot reject.
            stages = np.nan_to_num(z[:, :, -2]), np.nan_to_num(draws.last_stage)
            z[:, :, -1] = np.where(np.isnan(z[:, :, -1]), np.nan, self.adaptation.weighted(*stages))
        return z


@dataclass(frozen=True, kw_only=True)
class SolvedAdaptively(SolvedComparison):
    """Its `plan` is that of a trial that does not grow."""

    proposal: AdaptiveComparison

    bounds_shape_data: ClassVar = True  # The last one sets the promising zone.

    @cached_property
    def adaptive(self) -> AdaptivePlan:
        return AdaptivePlan.of(self.with_data, self.proposal.zone, float(self.bounds.efficacy[-1]))

    @property
    def whole_plan(self) -> Plan:
        return self.adaptive.whole

    def at_effect(self, effect: float) -> tuple[float, Forecast]:
        forecast = self.adaptive.adapted(self.plan.at_effect(effect)[1])
        return min(float(forecast.stops.above.sum()), 1.0), forecast

    def prospect(self) -> Prospect:
        planned = super().prospect()
        forecast = self.adaptive.adapted(planned.forecast)
        power = min(float(forecast.stops.above.sum()), 1.0)
        return Prospect(power, power, forecast, planned.lead)

    def _adjustment(self) -> None:
        """A trial that has grown has no adjusted estimate."""

    def enumeration(self) -> None:
        return None

    def trial(self) -> Trial:
        return replace(super().trial(), n=self.adaptive.growing.simulated_most)

    def trials(self, is_null: bool) -> Trials:
        return self.adaptive.growing.trials(super().trials(is_null), self.adaptive.adaptation.size)

    def _tests(self) -> list[SimulatedTest]:
        """Only the primary test, which sets the size, has a formula."""
        primary, *others = (replace(each, rejection=None) for each in super()._tests())
        return [replace(primary, rejection=self.adaptive.whole.power), *others]

    def _rule(self) -> AdaptiveRule:
        planned = StoppingRule(self.plan.boundaries, False, self.moved)
        return AdaptiveRule(planned, self.adaptive.adaptation)

    def _analytic(self) -> AdaptiveAnalytic:
        return analytic_part(self.adaptive)

    def _monitoring(self, observed: Observed) -> AdaptiveMonitoring:
        return monitor(self.adaptive, observed)

    def _doubts(self, exact: Exact | None) -> Iterator[str]:
        yield from super()._doubts(exact)
        plan = self.adaptive
        if tables.inflates(plan.whole.alpha, plan.planned.alpha):
            yield (
                f"the conventional test inflates the type I error to {plan.whole.alpha:.4g}, from"
                f" {plan.planned.alpha:.4g}; test: weighted keeps it"
            )
        if plan.adaptation.most == 1:
            yield "design.reestimate.most is too small to add to an arm, so no trial grows"
        elif not plan.alternative.zones()["promising"].probability:
            yield "no trial grows, since the promising zone lies beyond the interim bounds"

    def protocol(self, row: Row) -> Iterator[str]:
        """The planned trial is described first, and then what re-estimation makes of it."""
        assert isinstance(row, AdaptiveRow)
        rule = [*levels_in_words(row), *tables.rule_in_words(row)]
        whole = row.analytic
        planned = replace(whole, power=whole.power_planned, alpha=whole.alpha_planned)
        return protocol_sentences(self.plan, replace(row, analytic=planned), rule, "planned total")

    def _other_pictures(self, row: ComparisonRow) -> list[Picture]:
        assert isinstance(row, AdaptiveRow)
        return [plots.zone_picture(self.adaptive, row)]
