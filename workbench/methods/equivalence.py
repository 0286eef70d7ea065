"""Equivalence by two one-sided tests (Schuirmann 1987), for any method that takes two limits.

The lesser of their statistics decides, so a design sees one one-sided test.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from workbench.contracts.arms import ArmsForecast, ArmSizes
from workbench.contracts.description import Description, Wording
from workbench.contracts.drawing import Responders, Truth
from workbench.contracts.endpoint import Endpoint
from workbench.contracts.plan import Nuisance
from workbench.contracts.pooling import KEY, METHODS, BlindedRule, Pooling
from workbench.contracts.request import Direction, Request
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, Integers, NoRoot
from workbench.core.plain import Keys
from workbench.keys.section import refuse_any
from workbench.methods import words
from workbench.methods.endpoint import FormulaEndpoint
from workbench.methods.evaluation import Assumptions, Formula
from workbench.methods.law_trials import LawTrials
from workbench.methods.method import call
from workbench.methods.plan import FormulaPlan
from workbench.methods.solving import plan_formula
from workbench.report.formats import chance, in_prose, measure, percent
from workbench.sequential.timetable import Timetable
from workbench.simulation.draws import Tested, Trials
from workbench.simulation.laws import Sums


@dataclass(frozen=True, kw_only=True)
class EquivalenceEndpoint(FormulaEndpoint):
    """Its `values` have the lower limit as their margin."""

    margin: str  # the key
    upper_limit: float
    is_left_out: bool  # its effect, which is then no difference
    side: Direction = "upper"  # of the middle, for an effect that is solved for

    @classmethod
    def of(
        cls, stated: FormulaEndpoint, margin: str, upper_limit: float, solves_effect: bool
    ) -> "EquivalenceEndpoint":
        method, is_left_out = stated.method, stated.effect is None and not solves_effect
        if "faults" in method.parts:
            at_upper = {**stated.values, margin: upper_limit, method.effect: stated.effect}
            refuse_any(call(method.name, method.parts["faults"], at_upper) or (), "endpoint")
        effect = stated.no_difference if is_left_out else stated.effect
        shared = stated.events, stated.withdrawal, stated.design_effect
        return cls(
            method,
            stated.values,
            effect,
            *shared,
            margin=margin,
            upper_limit=upper_limit,
            is_left_out=is_left_out,
        )

    @cached_property
    def at_upper_limit(self) -> Assumptions:
        return replace(self, values={**self.values, self.margin: self.upper_limit})

    @property
    def nulls(self) -> tuple[float, float]:
        return self.null, self.at_upper_limit.null

    @property
    def limits_in_words(self) -> str:
        return f"{in_prose(self.values[self.margin])} and {in_prose(self.upper_limit)}"

    @property
    def margin_keys(self) -> list[str]:
        return [self.margin]

    @property
    def one_look_test(self) -> str:
        return "a test of equivalence"

    @property
    def why_not_in_clusters(self) -> str:
        return "have no test of equivalence; leave them out, and give endpoint.design_effect"

    def completed(self, request: Request) -> Request:
        if request.rule.sides == 2:
            message = "must be 1 for equivalence: each of its two one-sided tests is at alpha"
            raise refusal("design.sides", f"{message}, and 0.05 gives a 90% interval")
        if request.rule.efficacy.name == "posterior":
            raise refusal("design.efficacy", "a posterior chance is for one margin, not for two")
        if request.direction and self.effect is not None:
            raise refusal("design.direction", "has no meaning for equivalence, which tests both")
        return super().completed(request)

    def with_arms(
        self, arms: Sequence[Endpoint], request: Request, sizes: ArmSizes | None
    ) -> ArmsForecast:
        message = "each meet one bound, and equivalence has two; state each arm as a hypothesis"
        raise refusal("arms", message)

    def warnings(self, request: Request) -> list[str]:
        found, (lower, upper) = super().warnings(replace(request, direction="upper")), self.nulls
        if not lower < self.no_difference < upper:
            found.append(f"endpoint.{self.margin} does not have “no difference” between its limits")
        if self.effect is not None and not lower < self.effect < upper:
            found.append("the effect is not between the limits, so its power is a type I error")
        return found

    def plan(self, request: Request) -> FormulaPlan:
        lower, upper = self.nulls
        if request.n is None and not lower < (self.effect or 0.0) < upper:
            message = f"the effect must lie between {self.limits_in_words}, or no size can show"
            raise refusal(f"endpoint.{self.margin}", f"{message} equivalence")
        endpoint = replace(self, side=request.direction or "upper")
        request = replace(request.at_stated_level(), direction="upper")
        return plan_formula(request, endpoint, EquivalencePlan)


@dataclass(frozen=True)
class TwoTests(Formula):
    endpoint: EquivalenceEndpoint

    @cached_property
    def each(self) -> tuple[Formula, Formula]:
        """The test that the effect is above the lower limit; and below the upper one."""
        return (
            Formula(self.endpoint, self.alpha, 1, self.allocation, "upper"),
            Formula(self.endpoint.at_upper_limit, self.alpha, 1, self.allocation, "lower"),
        )

    def power(self, size: float, effect: float) -> float:
        """With a known variance the two cannot both fail, unless they cannot both reject."""
        if self.part("degrees_of_freedom", effect, size) is None:
            return max(sum(each.power(size, effect) for each in self.each) - 1, 0.0)
        first, second = (each.number("statistic", effect, size) for each in self.each)
        return self.with_values(shifts=(first, -second)).number("both_reject", effect, size)

    def size(self, power: float, effect: float) -> float:
        lower, upper = self.endpoint.nulls
        return super().size(power, effect) if lower < effect < upper else math.inf

    def effect(self, power: float, power_at: Callable[[float], float]) -> float:
        """The furthest from the middle that keeps the power."""
        endpoint = self.endpoint
        middle = endpoint.at_distance(endpoint.distance(endpoint.nulls[1]) / 2)
        side = 1 if endpoint.side == "upper" else -1
        try:
            return endpoint.effect_where(lambda each: power - power_at(each), side, middle)
        except NoRoot:
            message = f"even midway between the limits, this size gives {power_at(middle):.3g}"
            raise refusal("design.power", message) from None

    def attained_alpha(self, size: float) -> float:
        return max(self.power(size, each) for each in self.endpoint.nulls)

    def opposes(self, effect: float) -> bool:
        return False

    def correction(self, sizes: Floats) -> Floats:
        return np.zeros(len(sizes))

    def _toward(self, effect: float) -> Formula:
        return self


@dataclass(frozen=True, kw_only=True)
class EquivalencePlan(FormulaPlan):
    formula: TwoTests
    formula_type: ClassVar = TwoTests

    def pooling(self, rule: BlindedRule, typed: Keys) -> Pooling:
        raise refusal(KEY, f"{METHODS}; equivalence has two")

    @property
    def _endpoint(self) -> EquivalenceEndpoint:
        return self.formula.endpoint

    @property
    def _singly(self) -> list[FormulaPlan]:
        """Each of the two tests."""
        own: dict[str, Any] = {each.name: getattr(self, each.name) for each in fields(self)}
        del own["formula"]
        return [FormulaPlan(formula=each, **own) for each in self.formula.each]

    @property
    def _nulls(self) -> list[float]:
        """The limit with the larger error comes first."""
        lower, upper = self._endpoint.nulls
        first, second = (self.formula.power(self.sizes.size, each) for each in (lower, upper))
        return [upper, lower] if second > first * (1 + 1e-6) else [lower, upper]

    @property
    def timetable(self) -> Timetable:
        raise refusal("observed", "gives one z, and a test of equivalence has two")

    def effect_of_bound(self, z: float, look: int) -> None:
        """Its `rule` gives both ends."""

    def effect_for_axis(self, drift: float) -> float:
        """A little beyond a limit."""
        width = self._endpoint.distance(self._endpoint.nulls[1])
        return self._endpoint.at_distance(width * (1.1 if drift > 0 else -0.1))

    def size_keys(self) -> Keys:
        """Beside a size and a power, an effect that is left out would be solved for."""
        effect = {"endpoint": {self.formula.method.effect: self.effect}}
        return {**super().size_keys(), **(effect if self._endpoint.is_left_out else {})}

    def nuisance(self) -> Nuisance | None:
        found = super().nuisance()
        return found and found._replace(direction=None)

    def description(self) -> Description:
        plain = super().description()
        test, _, basis = str(plain.formula).partition(", by ")
        exactly = "Owen's Q function" if plain.statistic == "t" else basis
        return replace(
            plain,
            formula=", by ".join(filter(None, [f"{test} at each limit", exactly])),
            sided="by two one-sided tests",
            rule=self._rule(plain),
            other_null=self._endpoint.nulls[1],
        )

    def _rule(self, plain: Description) -> str:
        rule = (
            f"Equivalence is shown if both one-sided p-values are at most"
            f" {chance(self.formula.alpha)}: that is, if the {self._level} interval lies between"
            f" {self._endpoint.limits_in_words}."
        )
        bound, (first, second) = float(self.boundaries.bounds.efficacy[-1]), self._singly
        least, most = first.effect_of_bound(bound, 0), second.effect_of_bound(-bound, 0)
        if least is None or most is None or least > most:
            return f"{rule} With the assumed variance, the interval is wider than that."
        ends = f"{measure(least)} to {measure(most)}"
        return (
            f"{rule} With the assumed variance, that is an observed {plain.effect_name} of {ends}."
        )

    @property
    def _level(self) -> str:
        return percent(1 - 2 * self.formula.alpha, 4)

    def wording(self, typed: Keys) -> Wording:
        endpoint, method = self._endpoint, self.formula.method
        one_margin = {**typed, endpoint.margin: endpoint.values[endpoint.margin]}
        if endpoint.is_left_out:
            one_margin[method.effect] = self.effect
        plain = super().wording(one_margin)
        claim = (
            f"the {words.contrast_in_words(method, endpoint.margin)} lies between the limits of"
            f" equivalence, {endpoint.limits_in_words}; that is shown if its {self._level}"
            " confidence interval does"
        )
        basis = str(self.description().formula).partition(", by ")[2]
        return plain._replace(
            test=f"{plain.test}, made at each of two limits,", claim=claim, basis=basis
        )

    def responders(self, truth: Truth | None) -> Responders | None:
        first, second = (each.responders(truth) for each in self._singly)
        if not (first and second):
            return None
        return first._replace(
            z=lambda look, shares: np.minimum(first.z(look, shares), -second.z(look, shares)),
            other_nulls=[second.null],
        )

    @property
    def _null_effect(self) -> float:
        return self._nulls[0]

    def _beyond_null(self, formula: Formula, effect: float) -> float:
        assert isinstance(formula, TwoTests)
        lower, upper = (each.endpoint.beyond_null(effect) for each in formula.each)
        return min(lower, -upper)

    def other_nulls(self) -> Mapping[str, Trials]:
        name = "upper_limit" if self._nulls[1] > self._nulls[0] else "lower_limit"
        return {name: self._trials(self.formula, self._nulls[1])}

    def _trials(self, formula: Formula, effect: float) -> Trials:
        upper = {self._endpoint.margin: self._endpoint.upper_limit}
        return _BothTests(**vars(super()._trials(formula, effect)), upper=upper)


@dataclass(frozen=True, kw_only=True)
class _BothTests(LawTrials):
    upper: Keys

    def statistics(self, sums: Sequence[Sums], sizes: Sequence[Integers]) -> Tested:
        at_upper = replace(self, arms=[{**each, **self.upper} for each in self.arms])
        first, second = super().statistics(sums, sizes), LawTrials.statistics(at_upper, sums, sizes)
        return first._replace(z=np.minimum(first.z, -second.z))
