"""Two proportions whose test has a power only by enumeration, and so only at whole sizes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import count, takewhile
from typing import ClassVar

import numpy as np

from workbench.contracts.arms import ArmsForecast, ArmSizes
from workbench.contracts.description import Figures
from workbench.contracts.endpoint import Endpoint
from workbench.contracts.request import DEFAULT_POWER, Request
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, critical_value, probit, round_up
from workbench.methods.endpoint import FormulaEndpoint
from workbench.methods.evaluation import Formula
from workbench.methods.method import call
from workbench.methods.plan import FormulaPlan
from workbench.methods.solving import plan_formula
from workbench.sequential.binomial import binomial_chances

_NEGLIGIBLE = 1e-12  # the chance of a count


@dataclass(frozen=True)
class EnumeratedEndpoint(FormulaEndpoint):
    @classmethod
    def of(cls, stated: FormulaEndpoint) -> "EnumeratedEndpoint":
        if stated.design_effect != 1:
            raise refusal("endpoint.design_effect", "scales a variance, and an exact test has none")
        return cls(stated.method, stated.values, stated.effect, withdrawal=stated.withdrawal)

    @cached_property
    def searched(self) -> dict[tuple[float, ...], tuple[int, int]]:
        return {}

    @property
    def one_look_test(self) -> str:
        return f"test: {self.values['test']}"

    @property
    def why_not_in_clusters(self) -> str:
        return f"have a test of their own; leave out {self.one_look_test}"

    def completed(self, request: Request) -> Request:
        if request.rounding == "none":
            raise refusal("design.rounding", "cannot be none: an exact test needs whole patients")
        return super().completed(request)

    def with_arms(
        self, arms: Sequence[Endpoint], request: Request, sizes: ArmSizes | None
    ) -> ArmsForecast:
        message = "need a normal statistic, and this test is exact; state each as a hypothesis"
        raise refusal("arms", message)

    def plan(self, request: Request) -> FormulaPlan:
        request, rule = request.at_stated_level(), request.at_stated_level().rule
        formula = Enumerated(self, rule.alpha, rule.sides, request.allocation, "upper")
        size = request.n or formula.roughly(request.power or DEFAULT_POWER, self.effect or 0.0)
        if math.isfinite(size) and formula.is_too_large(size * (1 - self.withdrawal)):
            message = f"is enumerated for up to {limits.ENUMERATED_ARM:,} patients in an arm, and"
            remedy = "test: score with continuity: true is then all but the same"
            raise refusal("endpoint.test", f"{message} this trial has {size:,.0f} in all; {remedy}")
        return plan_formula(request, self, EnumeratedPlan)


@dataclass(frozen=True)
class Enumerated(Formula):
    endpoint: EnumeratedEndpoint

    def power(self, size: float, effect: float) -> float:
        if self.sides == 1:
            return self.power_on_its_side(size, effect)
        return min(sum(self.tails(size, effect)), 1.0)

    def tails(self, size: float, effect: float) -> tuple[float, float]:
        """The chance that z is at or above the critical value; and at or below its negative."""
        n1 = round(size / (1 + self.allocation))
        n2, method = round(size) - n1, self.method
        controls, first = _likely(n1, self.endpoint.control or 0.0)
        others, second = _likely(n2, effect)
        seen = {"n1": n1, "n2": n2, str(method.control): controls[:, None]}
        z = call(method.name, method.parts["statistic"], self.arguments(others) | seen)
        critical = critical_value(self.alpha, self.sides)
        above, below = ((first * ((each >= critical) * second).sum(axis=1)) for each in (z, -z))
        return min(float(above.sum()), 1.0), min(float(below.sum()), 1.0)

    def power_on_its_side(self, size: float, effect: float) -> float:
        above, below = self.tails(size, effect)
        return above if self.direction == "upper" else below

    def attained_alpha(self, size: float) -> float:
        return self.power(size, self.endpoint.null)

    def roughly(self, power: float, effect: float) -> float:
        """The size by the method's normal formula, with a continuity correction."""
        normal = Formula(self.endpoint, self.alpha, self.sides, self.allocation, self.direction)
        return normal.with_values(continuity=True).size(power, effect)

    def is_too_large(self, size: float) -> bool:
        return size * max(self.allocation, 1) / (1 + self.allocation) > limits.ENUMERATED_ARM + 1

    def size(self, power: float, effect: float) -> float:
        if self.is_too_large(self.roughly(power, effect)):
            return math.inf
        return self.controls(power, effect)[0] * (1 + self.allocation)

    def controls(self, power: float, effect: float) -> tuple[int, int]:
        """The fewest who give the power; and the fewest from whom on it holds."""
        question, known = (
            (self.alpha, self.sides, self.allocation, power, effect),
            self.endpoint.searched,
        )
        if question not in known:
            known[question] = self._search(power, effect)
        return known[question]

    def _search(self, power: float, effect: float) -> tuple[int, int]:
        """Power is a sawtooth, so every size is tried whose power is within a tooth of the aim."""
        toward, r = self._toward(effect), self.allocation
        pooled = ((self.endpoint.control or 0.0) + r * effect) / (1 + r)

        @cache
        def excess(n1: int) -> float:
            n2 = round_up(r * n1)
            found = replace(toward, allocation=n2 / n1).power(n1 + n2, effect)
            return probit(found) - probit(power)

        def tooth(n1: int) -> float:
            """In z: what one count is worth, or little more than half of that with equal arms."""
            return (0.6 if r == 1 else 1) / math.sqrt(n1 * r / (1 + r) * pooled * (1 - pooled))

        start = round_up(self.roughly(power, effect) / (1 + r))
        below = takewhile(lambda n1: excess(n1) > -tooth(n1), range(start, 0, -1))
        above = takewhile(lambda n1: excess(n1) < min(tooth(n1), 1), count(start))
        tried = range(min(below, default=start), max(above, default=start) + 2)
        least = next(n1 for n1 in tried if excess(n1) >= 0)
        return least, max((n1 + 1 for n1 in tried if excess(n1) < 0), default=least)


def _likely(n: int, chance: float) -> tuple[Floats, Floats]:
    """The shares who may respond, and their chances."""
    least, chances = binomial_chances(n, chance)
    kept = np.flatnonzero(chances > _NEGLIGIBLE)
    return (least + kept) / n, chances[kept]


@dataclass(frozen=True, kw_only=True)
class EnumeratedPlan(FormulaPlan):
    formula: Enumerated
    formula_type: ClassVar = Enumerated

    @property
    def alpha_benefit(self) -> float:
        """With unequal arms, the two tails need not be alike."""
        return self.formula.power_on_its_side(self.sizes.size, self.formula.endpoint.null)

    def figures(self) -> Figures:
        found, request = super().figures(), self.request
        if self.solved_for != "size":
            return found
        as_asked = replace(self.formula, allocation=request.allocation)
        stable = as_asked.controls(self.boundaries.power, self.effect)[1]
        arms = request.arms_for(stable, self.formula.endpoint.withdrawal)
        return replace(found, n_stable=sum(arms))
