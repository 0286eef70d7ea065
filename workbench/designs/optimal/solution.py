"""An optimal design: bounds from the normal model, which then serve as stated ones do."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from workbench.comparison.criterion import NO_SEARCH, BestOfItsKind, criterion_in_words
from workbench.comparison.keys import require_apart
from workbench.comparison.rows import ComparisonRow
from workbench.comparison.solution import SolvedComparison
from workbench.comparison.solving import plan_for
from workbench.comparison.summary import Analytic
from workbench.core import limits
from workbench.core.numerics import probit
from workbench.core.plain import Keys
from workbench.designs.optimal.rivals import usual_designs
from workbench.sequential.optimal import MOST_STEPS, optimal_rule, relative_sizes
from workbench.sequential.solve import Boundaries
from workbench.simulation.workers import Progress

_MOST_ROUNDS = 20


class OptimalComparison(BestOfItsKind):
    def solve(self, progress: Progress) -> "SolvedOptimally":
        """The bounds depend on the power and on the information at each look. Where the endpoint
        or a given size sets those, they depend a little on the bounds in turn, so iterate.
        """
        request = self.request
        without_stops = replace(request, rule=request.rule.without_stops())
        shaping = plan_for(without_stops, self.endpoint).boundaries
        for _ in range(_MOST_ROUNDS):
            require_apart(
                shaping.information, limits.OPTIMAL_LOOK_GAP, "design.looks", "an optimal design"
            )
            with progress("Optimal bounds", MOST_STEPS) as advance:
                rule = optimal_rule(
                    request.rule,
                    shaping.information,
                    shaping.power,
                    self.criterion,
                    on_step=partial(advance, 1),
                )
            stated = replace(self, request=replace(request, rule=rule))
            plan = plan_for(stated.request, self.endpoint)
            if _are_alike(shaping, plan.planned_boundaries):
                return SolvedOptimally(proposal=stated, plan=plan)
            shaping = plan.planned_boundaries
        raise ArithmeticError("the optimal bounds and the trial's size did not settle")


def _are_alike(first: Boundaries, second: Boundaries) -> bool:
    has_same_power = abs(probit(first.power) - probit(second.power)) < 1e-4
    return has_same_power and np.allclose(first.information, second.information, rtol=0, atol=1e-3)


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """Its sizes are multiples of the fixed one."""

    name: str
    n: float
    h0: float
    h1: float
    max: float
    criterion: float


@dataclass(frozen=True, kw_only=True)
class OptimalAnalytic(Analytic):
    criterion: float
    compared: Sequence[Candidate]


@dataclass(frozen=True, kw_only=True)
class SolvedOptimally(SolvedComparison):
    proposal: OptimalComparison

    @cached_property
    def rivals(self) -> Mapping[str, Boundaries]:
        return usual_designs(self.plan.planned_boundaries)

    def _rule_keys(self) -> Sequence[Keys]:
        return NO_SEARCH, *self._fixed_rule()

    def _analytic(self) -> OptimalAnalytic:
        designs = {"Optimal": self.plan.planned_boundaries, **self.rivals}
        sizes = {name: relative_sizes(each) for name, each in designs.items()}
        compared = [
            Candidate(name=name, **own, criterion=self.proposal.criterion.of(own))
            for name, own in sizes.items()
        ]
        usual = vars(super()._analytic())
        return OptimalAnalytic(**usual, criterion=compared[0].criterion, compared=compared)

    def _rule_in_words(self, row: ComparisonRow) -> Iterator[str]:
        yield f"The bounds minimise {criterion_in_words(self.proposal.criterion)}."
        yield from super()._rule_in_words(row)
