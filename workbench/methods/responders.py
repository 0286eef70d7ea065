"""A method for one proportion, when its test is the exact one."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.contracts.binomial import Binomial, ExactSizes
from workbench.contracts.description import Description, Figures, Wording
from workbench.contracts.request import Direction, Request
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, Integers, round_down, round_up
from workbench.core.plain import NULL, Keys
from workbench.methods import words
from workbench.methods.evaluation import Assumptions, Formula
from workbench.simulation.draws import Fit


@dataclass(frozen=True, kw_only=True)
class ResponderCount(Binomial):
    endpoint: Assumptions

    def chance(self, effect: float) -> float:
        return effect

    def effect_of(self, chance: float) -> float:
        return chance

    def fit(self, shares: Floats, n: Integers) -> Fit:
        return Fit(shares - self.null, np.sqrt(shares * (1 - shares) / n))

    def size(self, request: Request) -> int | None:
        if request.n is None:
            return None
        evaluable = round_down(round_up(request.n) * (1 - self.endpoint.withdrawal))
        if not evaluable:
            raise refusal("design.n", f"{request.n:g} leaves no evaluable patient")
        return evaluable

    def figures(self, request: Request, effect: float, sizes: ExactSizes) -> Figures:
        return Figures(
            effect=effect,
            n=round_up(request.n) if request.n else self._randomised(sizes.most),
            n_evaluable=sizes.most,
            n_fixed=self._randomised(sizes.fixed) if sizes.fixed else NULL,
            n_stable=self._randomised(sizes.stable) if sizes.stable else NULL,
        )

    def how_to_fix_size(self, size: int) -> str:
        return f"set design.n to {self._randomised(size)}"

    def description(self) -> Description:
        described = words.description(self._formula("upper"), self.null, 1)
        return replace(described, count_of="responders")

    def wording(self, direction: Direction, typed: Keys) -> Wording:
        return words.wording(self._formula(direction), self.null, 1, typed)

    def phrase(self, key: str, value: object) -> str:
        return words.phrase(self.endpoint.method, key, value)

    def _randomised(self, evaluable: int) -> int:
        return round_up(evaluable / (1 - self.endpoint.withdrawal))

    def _formula(self, direction: Direction) -> Formula:
        """Only for its words."""
        return Formula(self.endpoint, alpha=0.025, sides=1, allocation=1, direction=direction)
