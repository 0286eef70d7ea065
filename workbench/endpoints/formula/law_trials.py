"""Simulated trials of a method that states the law of each patient's outcome."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from workbench.endpoints.formula.laws import Law, Sums, pooled
from workbench.endpoints.formula.method import Function, Method, call
from workbench.endpoints.formula.trials import MethodTrials
from workbench.endpoints.growth import Factor, GrownDraws, grown
from workbench.numerics import Floats, Integers
from workbench.simulation.draws import Draws

_PARTS_IN_BLOCK = 1_250_000


def law_of(method: Method) -> Callable[[Function], Function]:
    """In place of `draw_arm`: the `Law` of an arm. `compare` is then given each arm's sums."""
    method.trials_alone = method.trials_with_arms = LawTrials
    return lambda function: method._add("law", function, "is_control")


@dataclass(frozen=True)
class LawTrials(MethodTrials):
    """Lists by arm have control first, if there is one."""

    growth: tuple[Factor, float] | None = None  # with the most that an arm may grow by

    @cached_property
    def _laws(self) -> list[Law]:
        arms = [(each, False) for each in self.arms]
        if self.method.samples == 2:
            arms.insert(0, (self.arms[0], True))
        name, law = self.method.name, self.method.parts["law"]
        return [call(name, law, {**keys, "is_control": is_control}) for keys, is_control in arms]

    @property
    def _sizes(self) -> list[Integers]:
        n1, n2 = self.arms[0]["n1"], self.arms[0]["n2"]
        return [n1, *[n2] * len(self.arms)] if self.method.samples == 2 else [n1]

    @cached_property
    def block(self) -> int:
        """An arm may have many categories, so a few trials are drawn to see how many."""
        probe = self._stages(np.random.default_rng(0), 100, self._sizes)[0]
        return min(self.most_in_block, max(_PARTS_IN_BLOCK // probe[0].size, 1))

    def growing(self, factor: Factor, most: float) -> "LawTrials":
        return replace(self, growth=(factor, most))

    def draw(self, rng: Generator, trials: int) -> Draws:
        if self.growth:
            return self._draw_growing(rng, trials, *self.growth)
        sums = [each.cumsum(axis=1) for each in self._stages(rng, trials, self._sizes)]
        z = self._z(sums, self._sizes)
        return Draws(z=z, amounts=self._planned_amounts(trials))

    def _draw_growing(self, rng: Generator, trials: int, factor: Factor, most: float) -> Draws:
        early = [each[:-1] for each in self._sizes]
        sums = [each.cumsum(axis=1) for each in self._stages(rng, trials, early)]
        z = self._z(sums, early)
        factors = factor(z[0, :, -1:])
        totals = [grown(each[-1], factors, most).astype(np.int64) for each in self._sizes]
        added = [total - each[-1] for total, each in zip(totals, early, strict=True)]
        last = [law.sums(rng, each) for law, each in zip(self._laws, added, strict=True)]
        everyone = [pooled(each[:, -1:], more) for each, more in zip(sums, last, strict=True)]
        return GrownDraws(
            z=np.dstack([z, self._z(everyone, totals)]),
            amounts={"n": np.hstack([self._planned_amounts(trials)["n"][:, :-1], sum(totals)])},
            last_stage=self._z(last, added)[:, :, 0],
        )

    def _stages(self, rng: Generator, trials: int, sizes: Sequence[Integers]) -> list[Sums]:
        return [
            law.sums(rng, np.broadcast_to(np.diff(n, prepend=0), (trials, len(n))))
            for law, n in zip(self._laws, sizes, strict=True)
        ]

    def _z(self, sums: Sequence[Sums], sizes: Sequence[Integers]) -> Floats:
        """As [comparison, trial, look]. A size is by look, or by trial and look."""
        n1, n2 = sizes[0], sizes[-1] * (self.method.samples - 1)
        shared: Mapping[str, Any] = {"control": sums[0], "n": n1 + n2, "n1": n1, "n2": n2}
        compare = self.method.parts["compare"]
        found = [
            call(self.method.name, compare, {**keys, **shared, "experimental": own})
            for keys, own in zip(self.arms, sums[-len(self.arms) :], strict=True)
        ]
        return np.asarray(self.orientation * np.array(found))
