"""An exact design: as proposed, and as solved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

from workbench.comparison.enumeration import Exact
from workbench.comparison.monitoring.observed import Observed
from workbench.comparison.real import Rates
from workbench.comparison.rows import ComparisonRow
from workbench.comparison.solution import Comparison, SolvedComparison
from workbench.comparison.solving import with_warnings
from workbench.comparison.summary import Analytic
from workbench.contracts.request import Request
from workbench.core.numerics import Floats
from workbench.core.plain import Keys
from workbench.counts.monitoring import CountMonitoring, monitor
from workbench.counts.plan import ExactPlan
from workbench.counts.plots import counts_picture, sawtooth_picture
from workbench.counts.solving import plan_exact, plan_of_size
from workbench.counts.summary import analytic_part, exact_part
from workbench.counts.tables import rule_in_words
from workbench.counts.trials import CountRule
from workbench.report.pictures import Picture
from workbench.sequential.notation import boundary_as_typed
from workbench.simulation.workers import Progress


class ExactComparison(Comparison):
    def solve(self, progress: Progress) -> "SolvedExactly":
        model = self.endpoint.binomial(self.request.allocation)
        assert model is not None
        plan = with_warnings(plan_exact(self.request, model), self.request)
        return SolvedExactly(proposal=self, plan=plan)


@dataclass(frozen=True, kw_only=True)
class SolvedExactly(SolvedComparison):
    plan: ExactPlan

    is_exact: ClassVar = True

    def at_size(self, n: int) -> Self:
        """A trial that counts no patients has this many cases."""
        request = self.plan.request.at_size(n)
        size = self.plan.model.size(request) if self.plan.figures().n else n
        return replace(self, plan=self._of_size(request, size or n))

    def with_efficacy(self, bounds: Sequence[Floats]) -> Self:
        request = replace(self.plan.request, rule=self.plan.request.rule.with_efficacy(bounds[0]))
        return replace(self, plan=self._of_size(request, self.plan.sizes.most))

    def _of_size(self, request: Request, size: int) -> ExactPlan:
        return plan_of_size(request, self.plan.side, size, self.plan.effect, "power")

    def enumerated(self) -> Rates | None:
        printed = self.printed()
        return printed.rates if printed else None

    def _rule_keys(self) -> Sequence[Keys]:
        """Counts that spend alpha are found again as they were, at the same size and looks."""
        plan, rule = self.plan, self.plan.request.rule
        families = {"efficacy": rule.efficacy, "futility": rule.futility}
        # A posterior chance gives its counts again as it was typed.
        families = {key: each for key, each in families.items() if each.name != "posterior"}
        typed = {key: boundary_as_typed(each) for key, each in families.items() if each.values}
        if rule.efficacy.last is not None and "efficacy" in families:
            typed["efficacy"] = {rule.efficacy.name: [*rule.efficacy.values, rule.efficacy.last]}
        looks = [each.n for each in plan.counts.looks]
        moved = {"looks": looks, "rounding": "up"} if len(looks) > 1 else {}
        return [{"design": typed | moved}]

    def _rule(self) -> CountRule:
        return CountRule(self.plan.counts)

    def _analytic(self) -> Analytic:
        return analytic_part(self.plan)

    def _exact(self) -> Exact:
        return exact_part(self.plan, self.plan.chance_under(self.truth))

    def _monitoring(self, observed: Observed) -> CountMonitoring:
        return monitor(self.plan, observed)

    def _rule_in_words(self, row: ComparisonRow) -> Iterator[str]:
        return rule_in_words(row)

    def _boundaries_picture(self, row: ComparisonRow) -> Picture:
        return counts_picture(row)

    def _other_pictures(self, row: ComparisonRow) -> list[Picture]:
        return [sawtooth_picture(self.plan)] if row.analytic.solved_for == "size" else []
