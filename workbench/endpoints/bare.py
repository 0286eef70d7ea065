"""A design with no endpoint: the boundaries alone, with the drift as the effect."""

import math
from dataclasses import dataclass
from typing import Any

from workbench.endpoints.plan import Forecast, Plan, canonical
from workbench.endpoints.request import Request, require_distinct
from workbench.numerics import Floats
from workbench.sequential.solve import solve


@dataclass(frozen=True, kw_only=True)
class BarePlan(Plan):
    def effect_at(self, z: float, fraction: float) -> float:
        return z / math.sqrt(fraction)

    def information_levels(self) -> Floats:
        return self.boundaries.information_ratio * self.null.information

    def at_effect(self, effect: float) -> tuple[float, Forecast]:
        drift = abs(effect) if self.request.rule.sides == 2 else effect
        forecast = canonical(self.null.bounds, self.null.information, drift, self.null.amounts)
        return self.request.rule.power(forecast.stops), forecast

    @property
    def orientation(self) -> float:
        return 1.0

    @property
    def lean(self) -> float:
        return 1.0

    def figures(self) -> dict[str, Any]:
        relative = self.information_levels()
        expected = {
            "h0": self.null.stops.expected(relative),
            "h1": self.alternative.stops.expected(relative),
        }
        size = {} if self.request.n is None else {"n": self.request.n}
        return {"effect": self.boundaries.drift, **size, "expected_information": expected}

    def description(self) -> dict[str, Any]:
        return {"title": "Boundaries", "effect": "drift", "scale": "drift", "null": 0.0}


def plan_boundaries(request: Request) -> BarePlan:
    assert request.power is not None
    boundaries = solve(request.rule, request.information, request.power)
    information, amounts = request.information, {}
    if request.n is not None:
        amounts["n"] = request.by_look_within(request.n, "design.n")
        require_distinct(amounts["n"], "patients")
        information = amounts["n"] / request.n
    alternative = canonical(boundaries.bounds, information, boundaries.drift, amounts)
    return BarePlan(
        request=request,
        boundaries=boundaries,
        solved_for="boundaries",
        direction=request.direction or "upper",
        favourable="upper",
        null=canonical(boundaries.bounds, information, 0.0, amounts),
        alternative=alternative,
        power=request.rule.power(alternative.stops),
    )
