"""Simon's design: found by search, and from then on an exact design like any other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

import numpy as np

from workbench.comparison.criterion import NO_SEARCH, BestOfItsKind
from workbench.comparison.rows import ComparisonRow
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import round_down
from workbench.core.plain import Keys
from workbench.counts.plan import ExactPlan, Orientation
from workbench.counts.solution import SolvedExactly
from workbench.counts.solving import plan_of_size, size_range
from workbench.designs.simon.search import TwoStage, admissible, frontier
from workbench.designs.simon.tables import (
    Admissible,
    SimonAnalytic,
    SimonRow,
    admissible_picture,
    choice_sentence,
)
from workbench.report.pictures import Picture
from workbench.sequential.families import Family
from workbench.simulation.workers import Progress


class SimonComparison(BestOfItsKind):
    why_not_resized: ClassVar = "Simon's search finds its counts for a power"

    def solve(self, progress: Progress) -> "SolvedSimon":
        request, model = self.request, self.endpoint.binomial(self.request.allocation)
        assert model is not None and request.power is not None
        if model.effect is None:
            key = f"endpoint.{model.description().effect}"
            raise refusal(key, "is needed: Simon's search finds the size, and not the effect")
        side, criterion = Orientation.of(request, model), self.criterion
        least, fixed = size_range(request, side, model.effect)
        if fixed is None or fixed > limits.SIMON_SIZE:
            message = f"needs more than {limits.SIMON_SIZE:,} in one stage, which is the limit"
            raise refusal("design", f"{message} of Simon's search")
        caps = {
            "design.n": model.size(request),
            "design.max_information_ratio": round_down((criterion.cap or 0) * fixed),
            "design": 3 * fixed + 50,  # far beyond where the search ends of itself
        }
        most, key = min((cap, key) for key, cap in caps.items() if cap)
        chances, sizes = (side.null, side.chance(model.effect)), range(least, most + 1)
        with progress("Simon's designs", len(sizes)) as advance:
            found = frontier(chances, request.rule.alpha, request.power, sizes, partial(advance, 1))
        if not found:
            message = f"no two-stage design of at most {most} has this alpha and power"
            raise refusal(key, f"{message}; one stage needs {fixed}")
        best = min(found, key=lambda each: criterion.of({"h0": each.expected, "n": each.n}))
        return SolvedSimon(proposal=self, plan=self._plan(side, best), frontier=found)

    def _plan(self, side: Orientation, design: TwoStage) -> ExactPlan:
        futility = Family("count", values=(side.turned(design.futile, design.n1),))
        request = replace(
            self.request,
            rule=replace(self.request.rule, futility=futility),
            information=np.array([design.n1 / design.n, 1.0]),
            n=None,
        )
        assert side.model.effect is not None
        return plan_of_size(request, side, design.n, side.model.effect, "size")


@dataclass(frozen=True, kw_only=True)
class SolvedSimon(SolvedExactly):
    proposal: SimonComparison
    frontier: Sequence[TwoStage]

    def _rule_keys(self) -> Sequence[Keys]:
        return NO_SEARCH, {"design": {"efficacy": "none"}}, *super()._rule_keys()

    def _analytic(self) -> SimonAnalytic:
        plan = self.plan
        assert plan.sizes.fixed
        sizes = {"h0": plan.null.expected(plan.model.unit), "n": plan.sizes.most}
        others = [
            Admissible(
                each.n1,
                plan.side.turned(each.futile, each.n1),
                each.n,
                plan.side.turned(each.needed + 1, each.n),
                each.expected,
                *weights,
            )
            for each, *weights in admissible(self.frontier)
        ]
        criterion = self.proposal.criterion.of(sizes) / plan.sizes.fixed
        return SimonAnalytic(**vars(super()._analytic()), criterion=criterion, admissible=others)

    def _rule_in_words(self, row: ComparisonRow) -> Iterator[str]:
        assert isinstance(row, SimonRow) and row.exact
        yield choice_sentence(row, self.proposal.criterion)
        yield from super()._rule_in_words(row)
        yield (
            "Under the null hypothesis it stops early with a chance of"
            f" {row.exact.stopping['h0'].futility[0]:.0%}, and the expected size is"
            f" {row.exact.expected_n.h0:.1f}."
        )

    def _other_pictures(self, row: ComparisonRow) -> list[Picture]:
        assert isinstance(row, SimonRow)
        return [admissible_picture(self.frontier, row)]
