"""A method's size, solved again with what the pooled data show."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from workbench.contracts.growth import largest
from workbench.contracts.pooling import Ends, Pooling, Resized
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, normal_cdf, round_up
from workbench.methods.evaluation import Assumptions, Formula
from workbench.methods.law_trials import LawTrials, Resizing
from workbench.methods.pooled import Pooled, Solve, by_distinct
from workbench.simulation.draws import Trials
from workbench.simulation.laws import Sums


@dataclass(frozen=True)
class FormulaPooling(Pooling):
    formula: Formula
    effect: float
    planned: tuple[float, ...]  # by arm, those who give an outcome
    allocation: float  # as it was asked for
    stated: tuple[str, ...]
    is_whole: bool

    def __post_init__(self) -> None:
        if self.formula.endpoint.design_effect != 1:
            raise refusal("endpoint.design_effect", "is not known to pooled data; leave it out")
        if min(self._first) < self.formula.fewest:
            message = f"leaves {min(self._first):g} in an arm, and {self.formula.fewest:g}"
            raise refusal("design.reestimate.at", f"{message} are needed; look later")
        self._pooled(self.formula, self.effect)  # It refuses a test that it cannot serve.

    @property
    def keys(self) -> Sequence[str]:
        return self._own.keys

    @property
    def in_words(self) -> str:
        return self._own.in_words(self.stated)

    @property
    def n_at_look(self) -> float:
        return sum(self._first)

    @property
    def limits(self) -> tuple[float, float]:
        fewest, most = (self._randomised(self._within(np.array([each]))) for each in (0, math.inf))
        return fewest, most

    @property
    def expected(self) -> Mapping[str, float]:
        return dict(zip(self.keys, self._own.expected(self.allocation), strict=True))

    @property
    def is_exact(self) -> bool:
        return self._own.is_exact

    @property
    def greatest(self) -> float:
        return self._own.greatest

    def resized(self, found: Mapping[str, float]) -> Resized:
        values = tuple({**self.expected, **found}.values())
        size = np.array([self._solve(values)])
        arms, assumed = self._within(size), self._own.assumed(values, self.allocation, self.stated)
        needed = self._randomised(self._rounded(size)) if size < limits.PATIENTS else math.inf
        return Resized(self._randomised(arms), float(np.sum(arms)), needed, assumed)

    def ends(self, truth: object, effect: float | None = None) -> Ends:
        formula, own = self.formula, self.effect
        if isinstance(truth, Assumptions):
            formula = replace(formula, endpoint=truth)
            own = own if truth.effect is None else truth.effect
        return self._ends(formula, own if effect is None else effect)

    def ends_under_null(self) -> Ends:
        return self._ends(self.formula, self.formula.endpoint.null)

    def _ends(self, formula: Formula, effect: float) -> Ends:
        """Unless the method knows better, the final test does not feel how its size was found."""
        pooled = self._pooled(formula, effect)
        found, weights = pooled.nodes(*self._first)
        sizes, places = np.unique(np.sum(self._arms(found), axis=0), return_inverse=True)
        chances, upward = (
            np.asarray(np.bincount(places, weights), float),
            formula.direction == "upper",
        )
        one_tail = replace(formula, alpha=normal_cdf(-self.rule.bound), sides=1)

        def tail(direction: Any) -> float:
            if formula.sides == 1 and direction != formula.direction:
                return 0.0
            facing = replace(one_tail, direction=direction)
            return float(chances @ by_distinct(sizes, lambda size: facing.power(size, effect)))

        if pooled.is_exact:
            above, below = pooled.rejections(*self._first, self._arms, self.rule.bound)
        else:
            above, below = tail("upper"), tail("lower")
        benefit, harm = (above, below) if upward else (below, above)
        at_most = chances[sizes >= np.sum(self._within(np.array([math.inf])))].sum()
        return Ends(benefit, harm * (formula.sides == 2), sizes, chances, float(at_most))

    def trials(self, planned: Trials) -> Trials:
        assert isinstance(planned, LawTrials)
        [keys], whole = planned.arms, replace(self, is_whole=True)
        values = {key: keys[key] for key in self.formula.endpoint.values}
        true = self._pooled(self.formula.with_values(**values), keys[self.formula.method.effect])
        n1, n2 = map(int, whole._first)
        return replace(planned, resizing=_Resizing((n1, n2), whole, true))

    def _pooled(self, formula: Formula, effect: float) -> Pooled:
        found: Pooled = formula.part("pooled", effect, sum(self.planned))
        return found

    @cached_property
    def _own(self) -> Pooled:
        return self._pooled(self.formula, self.effect)

    @cached_property
    def _first(self) -> tuple[float, float]:
        first, second = (float(self._whole(self.rule.at * each)) for each in self.planned)
        return first, second

    @cached_property
    def _solve(self) -> Solve:
        alpha = self.formula.sides * normal_cdf(-self.rule.bound)
        formula = replace(self.formula, alpha=alpha, allocation=self.allocation)

        @cache
        def solve(found: tuple[float, ...]) -> float:
            values = dict(self._own.assumed(found, self.allocation, self.stated))
            effect = values.pop(formula.method.effect, self.effect)
            again = formula.with_values(**values)
            size = math.inf if again.opposes(effect) else again.size(self.rule.power, effect)
            return min(size, limits.PATIENTS)

        return solve

    def _arms(self, found: Floats) -> tuple[Floats, Floats]:
        return self._within(self._own.needed(found, self.allocation, self._solve))

    def _whole(self, sizes: Any) -> Any:
        return np.ceil(sizes * (1 - 1e-12)) if self.is_whole else sizes

    def _rounded(self, sizes: Floats) -> tuple[Floats, Floats]:
        control = self._whole(sizes / (1 + self.allocation))
        return control, self._whole(control * self.allocation)

    def _within(self, sizes: Floats) -> tuple[Floats, Floats]:
        def within(arm: Floats, planned: float) -> Floats:
            most = largest(planned, self.rule.most) if self.is_whole else planned * self.rule.most
            return np.asarray(np.clip(arm, self._whole(self.rule.least * planned), most))

        first, second = map(within, self._rounded(sizes), self.planned)
        return first, second

    def _randomised(self, arms: Sequence[Floats]) -> float:
        whole: Callable[[float], float] = round_up if self.is_whole else float
        return sum(whole(float(each[0]) / (1 - self.formula.endpoint.withdrawal)) for each in arms)


@dataclass(frozen=True)
class _Resizing(Resizing):
    pooling: FormulaPooling
    true: Pooled

    def totals(self, control: Sums, experimental: Sums) -> Sequence[Floats]:
        return self.pooling._arms(self.true.seen(control, experimental, *self.first))
