"""No endpoint: the boundaries alone, with the drift as the effect."""

import math
from dataclasses import replace

from workbench.contracts.description import Description, Expected, Figures
from workbench.contracts.endpoint import Endpoint
from workbench.contracts.forecast import Forecast
from workbench.contracts.plan import Plan
from workbench.contracts.request import DEFAULT_POWER, Request, require_distinct
from workbench.core.numerics import Floats
from workbench.core.plain import count
from workbench.sequential.solve import solve


class NoEndpoint(Endpoint):
    @property
    def arms(self) -> int:
        return 1

    @property
    def why_not_simulated(self) -> str:
        return "needs an endpoint, whose data it draws"

    def completed(self, request: Request) -> Request:
        return replace(request, power=request.power or DEFAULT_POWER)

    def unknowns(self, request: Request) -> list[str]:
        return []

    def plan(self, request: Request) -> "BarePlan":
        assert request.power is not None
        boundaries = solve(request.rule, request.information, request.power)
        information, amounts = request.information, {}
        if request.n is not None:
            amounts["n"] = request.by_look_within(request.n, "design.n")
            require_distinct(amounts["n"], "patients")
            information = amounts["n"] / request.n
        alternative = Forecast.canonical(boundaries.bounds, information, boundaries.drift, amounts)
        return BarePlan(
            request=request,
            boundaries=boundaries,
            solved_for="boundaries",
            direction=request.direction or "upper",
            favourable="upper",
            null=Forecast.canonical(boundaries.bounds, information, 0.0, amounts),
            alternative=alternative,
            power=request.rule.power(alternative.stops),
        )


class BarePlan(Plan):
    @property
    def orientation(self) -> float:
        return 1.0

    @property
    def lean(self) -> float:
        return 1.0

    def full_information(self) -> tuple[str, float]:
        return ("information", 1.0) if self.request.n is None else ("n", self.request.n)

    def information_levels(self) -> Floats:
        return self.boundaries.information_ratio * self.null.information

    def at_effect(self, effect: float) -> tuple[float, Forecast]:
        drift, null = abs(effect) if self.request.rule.sides == 2 else effect, self.null
        forecast = Forecast.canonical(null.bounds, null.information, drift, null.amounts)
        return self.request.rule.power(forecast.stops), forecast

    def effect_at(self, z: float, fraction: float) -> float:
        return z / math.sqrt(fraction)

    def effect_for_axis(self, drift: float) -> float:
        return drift

    def figures(self) -> Figures:
        relative = self.information_levels()
        expected = Expected(
            self.null.stops.expected(relative),
            self.alternative.stops.expected(relative),
            self.boundaries.bounds.largest_expected(self.null.information, relative),
        )
        n = count(self.request.n)
        return Figures(effect=self.boundaries.drift, n=n, expected_information=expected)

    def description(self) -> Description:
        return Description(title="Boundaries", effect="drift", scale="drift", null=0.0)
