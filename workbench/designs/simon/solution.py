"""Simon's design: found by search, and from then on an exact design like any other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from workbench.comparison.contract import Findings
from workbench.comparison.solution import Comparison
from workbench.comparison.summary import Analytic
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import round_down
from workbench.core.plain import merged
from workbench.counts.plan import ExactPlan, Orientation
from workbench.counts.plots import counts_picture
from workbench.counts.solution import SolvedExactly
from workbench.counts.solving import plan_of_size, size_range
from workbench.designs.simon.search import TwoStage, admissible, frontier
from workbench.designs.simon.tables import admissible_picture, choice_sentence
from workbench.report.blocks import Row
from workbench.report.pictures import Picture
from workbench.sequential.families import Family
from workbench.sequential.optimal import Criterion
from workbench.simulation.workers import Progress

NAME = "simon"


@dataclass(frozen=True, kw_only=True)
class SimonComparison(Comparison):
    criterion: Criterion

    def solve(self, progress: Progress) -> "SolvedSimon":
        request, model = self.request, self.endpoint.binomial(self.request.allocation)
        assert model is not None and request.power is not None
        if model.effect is None:
            key = f"endpoint.{model.description().effect}"
            raise refusal(key, "is needed: Simon's search finds the size, and not the effect")
        side = Orientation.of(request, model)
        least, fixed = size_range(request, side, model.effect)
        if fixed is None or fixed > limits.SIMON_SIZE:
            message = f"needs more than {limits.SIMON_SIZE:,} in one stage, which is the limit"
            raise refusal("design", f"{message} of Simon's search")
        caps = {
            "design.n": model.size(request),
            "design.max_information_ratio": round_down((self.criterion.cap or 0) * fixed),
            "design": 3 * fixed + 50,  # far beyond where the search ends of itself
        }
        most, key = min((cap, key) for key, cap in caps.items() if cap)
        chances, sizes = (side.null, side.chance(model.effect)), range(least, most + 1)
        with progress("Simon's designs", len(sizes)) as advance:
            found = frontier(chances, request.rule.alpha, request.power, sizes, partial(advance, 1))
        if not found:
            message = f"no two-stage design of at most {most} has this alpha and power"
            raise refusal(key, f"{message}; one stage needs {fixed}")
        best = min(found, key=lambda each: self.criterion.of({"h0": each.expected, "n": each.n}))
        return SolvedSimon(self, self._plan(side, best), self.criterion, found)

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


@dataclass(frozen=True)
class Admissible:
    """In the endpoint's own counts."""

    n1: int
    stops_at: int  # the count that only just stops the trial
    n: int
    rejects_at: int
    expected: float
    weight_from: float  # on n
    weight_to: float


@dataclass(frozen=True, kw_only=True)
class SimonAnalytic:
    usual: Analytic = merged()
    criterion: float
    admissible: Sequence[Admissible]


@dataclass(frozen=True)
class SolvedSimon(SolvedExactly):
    criterion: Criterion
    frontier: Sequence[TwoStage]

    def findings(self) -> Findings:
        found, plan = super().findings(), self.exact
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
        analytic = SimonAnalytic(
            usual=found.analytic,
            criterion=self.criterion.of(sizes) / plan.sizes.fixed,
            admissible=others,
        )
        return replace(found, method=replace(found.method, design=NAME), analytic=analytic)

    def rule_in_words(self, row: Row) -> Iterator[str]:
        yield choice_sentence(self.proposal.resolved["design"], row)
        yield from super().rule_in_words(row)
        stops, mean = (
            row["exact"]["stopping"]["h0"]["futility"][0],
            row["exact"]["expected_n"]["h0"],
        )
        yield (
            f"Under the null hypothesis it stops early with a chance of {stops:.0%}, and the"
            f" expected size is {mean:.1f}."
        )

    def pictures(self, row: Row) -> Iterator[Picture]:
        yield counts_picture(row)
        yield admissible_picture(self.frontier, row)
