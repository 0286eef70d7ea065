"""A blinded design: as proposed, and as solved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from workbench.comparison.enumeration import Exact
from workbench.comparison.monitoring.judging import monitor as monitor_last
from workbench.comparison.monitoring.observed import Observed
from workbench.comparison.protocol.trial import protocol_sentences
from workbench.comparison.rows import ComparisonRow, Row
from workbench.comparison.solution import Comparison, SolvedComparison
from workbench.comparison.solving import TOO_HIGH, plan_for
from workbench.comparison.summary import analytic_summary
from workbench.contracts.drawing import EndpointPlan, SimulatedTest
from workbench.contracts.forecast import Forecast
from workbench.contracts.pooling import BlindedRule, Ends, Pooling
from workbench.contracts.prospect import Prospect
from workbench.core.plain import Keys, count
from workbench.designs.blinded import report
from workbench.designs.blinded.keys import ObservedBlindly, RuleKeys
from workbench.designs.blinded.monitoring import monitor
from workbench.designs.blinded.rows import BlindedAnalytic, BlindedMonitoring, BlindedRow
from workbench.report.pictures import Picture
from workbench.sequential.crossing import Stops
from workbench.simulation.draws import Trials
from workbench.simulation.simulator import Trial
from workbench.simulation.workers import Progress

_MANY = 50  # patients at the look, with which the new size hardly bears on the test


@dataclass(frozen=True, kw_only=True)
class BlindedComparison(Comparison):
    rule: RuleKeys

    def solve(self, progress: Progress) -> "SolvedBlindly":
        plan = plan_for(self.request, self.endpoint)
        target = self.rule.target or self.power or min(plan.power, 0.9999)
        return SolvedBlindly(proposal=self, plan=plan, target=target)


@dataclass(frozen=True, kw_only=True)
class _Whole(Forecast):
    """Its `amounts` are those of the planned trial."""

    ends: Ends

    @classmethod
    def like(cls, planned: Forecast, ends: Ends) -> "_Whole":
        return cls(planned.bounds, planned.information, planned.means, planned.amounts, ends=ends)

    @cached_property
    def stops(self) -> Stops:
        benefit, harm, *_ = self.ends
        return Stops(*np.array([[benefit], [harm], [1 - benefit - harm]]))

    @cached_property
    def ignoring_futility(self) -> Stops:
        return self.stops

    @property
    def power(self) -> float:
        return min(self.ends.benefit + self.ends.harm, 1.0)

    def expected(self, amount: str) -> float:
        return float(self.ends.sizes @ self.ends.chances)


@dataclass(frozen=True, kw_only=True)
class SolvedBlindly(SolvedComparison):
    """Its `plan` is that of a trial whose size stays."""

    proposal: BlindedComparison
    target: float

    bounds_shape_data: ClassVar = True  # The new size is solved for at the bound.

    @cached_property
    def pooling(self) -> Pooling:
        keys, bound = self.proposal.rule, float(self.bounds.efficacy[-1])
        rule = BlindedRule(keys.at, keys.least, keys.most, self.target, bound)
        return self.with_data.pooling(rule, self.proposal.resolved["endpoint"])

    @cached_property
    def _ends_as_designed(self) -> Ends:
        return self.pooling.ends(None)

    @cached_property
    def whole_plan(self) -> EndpointPlan:
        plan, null = self.with_data, self.pooling.ends_under_null()
        if plan.lean < 0:  # Under the null, the stops follow z, and not the design's side.
            null = null._replace(benefit=null.harm, harm=null.benefit)
        alternative = _Whole.like(plan.alternative, self._ends_as_designed)
        whole = replace(plan, null=_Whole.like(plan.null, null), alternative=alternative)
        return replace(whole, power=alternative.power, is_corrected=True)

    def at_effect(self, effect: float) -> tuple[float, Forecast]:
        whole = _Whole.like(self.plan.at_effect(effect)[1], self.pooling.ends(None, effect))
        return whole.power, whole

    def prospect(self) -> Prospect:
        planned = super().prospect()
        whole = _Whole.like(planned.forecast, self.pooling.ends(self.truth))
        return Prospect(whole.power, whole.ends.benefit, whole, planned.lead)

    def _rule_keys(self) -> Sequence[Keys]:
        rule = self.proposal.rule.as_typed() | {"target": self.target}
        return *super()._rule_keys(), {"design": {"reestimate": rule}}

    def enumeration(self) -> None:
        return None

    def _is_in_range(self) -> bool:
        has_margin = self.plan.contrast and self.plan.contrast.null
        is_slight = self.pooling.n_at_look >= _MANY and not has_margin
        return self.pooling.is_exact or (is_slight and super()._is_in_range())

    def trial(self) -> Trial:
        return replace(super().trial(), n=round(self.pooling.limits[1]))

    def trials(self, is_null: bool) -> Trials:
        return self.pooling.trials(super().trials(is_null))

    def _tests(self) -> list[SimulatedTest]:
        return [replace(each, rejection=self.whole_plan.power) for each in super()._tests()]

    def _analytic(self) -> BlindedAnalytic:
        fewest, most = self.pooling.limits
        return BlindedAnalytic(
            **vars(analytic_summary(self.whole_plan, lambda _: None, like_stata=False)),
            power_planned=self.plan.power,
            alpha_planned=self.plan.alpha,
            power_target=self.target,
            n_at_look=count(self.pooling.n_at_look),
            n_least=count(fewest),
            n_most=count(most),
            chance_most=self._ends_as_designed.at_most,
        )

    def _monitoring(self, observed: Observed) -> BlindedMonitoring:
        assert isinstance(observed, ObservedBlindly)
        final = None
        if len(observed.reached):
            final = monitor_last(self.plan, observed, may_grow_by=self.proposal.rule.most)
        return monitor(self.pooling, observed, final)

    def _doubts(self, exact: Exact | None) -> Iterator[str]:
        whole, planned = self.whole_plan.alpha, self.plan.alpha
        if whole > TOO_HIGH * planned:
            raised = f"re-estimation raises the type I error to {whole:.4g}, from {planned:.4g}"
            yield f"{raised}; a later look, or simulation.repair: true, mends it"

    def protocol(self, row: Row) -> Iterator[str]:
        """The planned trial is described first, and then what re-estimation makes of it."""
        assert isinstance(row, BlindedRow)
        whole = row.analytic
        planned = replace(whole, power=whole.power_planned, alpha=whole.alpha_planned)
        rule = report.rule_in_words(row, self.pooling)
        return protocol_sentences(self.plan, replace(row, analytic=planned), rule, "planned total")

    def pictures(self, row: Row) -> Iterator[Picture]:
        assert isinstance(row, ComparisonRow)
        yield report.size_picture(self.pooling, row)
