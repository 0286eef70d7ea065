"""A planned comparison under its adaptive rule, in the shape of any other comparison."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from workbench.contracts.endpoint import Endpoint
from workbench.contracts.growth import Growth
from workbench.contracts.plan import (
    Description,
    EndpointPlan,
    Figures,
    Forecast,
    SimulatedTest,
    Wording,
)
from workbench.core.numerics import Floats
from workbench.designs.reestimation.forecast import AdaptiveForecast
from workbench.designs.reestimation.keys import ZoneKeys
from workbench.designs.reestimation.zone import Adaptation
from workbench.report.pictures import Picture
from workbench.simulation.draws import Trials


def adaptive(planned: EndpointPlan, keys: ZoneKeys) -> "AdaptivePlan":
    assert keys.promising and keys.target
    growth, t = planned.growth(keys.most), float(planned.null.information[-2])
    rule = Adaptation(
        t=t,
        reached=t,
        bound=float(planned.boundaries.bounds.efficacy[-1]),
        promising=(keys.promising[0], keys.promising[1]),
        target=keys.target,
        most=growth.cap / sum(growth.planned),
        is_weighted=keys.test == "weighted",
    )
    unit = planned.size_unit
    null = _adapted(planned.null, rule, unit, lambda sizes: growth.other_amounts(sizes, True))
    alternative = _adapted(
        planned.alternative, rule, unit, lambda sizes: growth.other_amounts(sizes, False)
    )
    shared: dict[str, Any] = {
        each.name: getattr(planned, each.name) for each in fields(EndpointPlan)
    }
    shared.update(null=null, alternative=alternative, power=float(alternative.stops.above.sum()))
    return AdaptivePlan(**shared, planned=planned, adaptation=rule, growing=growth)


def _adapted(
    planned: Forecast,
    rule: Adaptation,
    unit: str,
    others: Callable[[Floats], Mapping[str, Floats]] = lambda _: {},
) -> AdaptiveForecast:
    """It keeps only the amounts that are known for a trial that grows."""

    def grown(sizes: Floats) -> Mapping[str, Floats]:
        return {unit: sizes * planned.amounts[unit][-1], **others(sizes)}

    known = grown(np.ones(1))
    amounts = {key: each for key, each in planned.amounts.items() if key in known}
    course = planned.bounds, planned.information, planned.means, amounts, planned.sds
    return AdaptiveForecast(*course, adaptation=rule, grown=grown)


@dataclass(frozen=True, kw_only=True)
class AdaptivePlan(EndpointPlan):
    planned: EndpointPlan
    adaptation: Adaptation
    growing: Growth
    alternative: AdaptiveForecast

    def at_effect(self, effect: float) -> tuple[float, Forecast]:
        forecast = _adapted(self.planned.at_effect(effect)[1], self.adaptation, self.size_unit)
        return min(float(forecast.stops.above.sum()), 1.0), forecast

    def largest_expected(self, amount: str) -> float | None:
        from scipy.optimize import minimize_scalar

        if amount != self.size_unit:
            return None

        def shortfall(drift: float) -> float:
            null = self.null
            return -replace(null, means=drift * np.sqrt(null.information)).expected(amount)

        # A trial is longest where it is likeliest to be promising, or else where it never stops.
        middle = self.adaptation.z_at(sum(self.adaptation.promising) / 2)
        grid = (middle + np.array([-40, -12, *range(-6, 7), 12, 40])) / np.sqrt(self.adaptation.t)
        best = 1 + int(np.argmin([shortfall(each) for each in grid[1:-1]]))
        return -float(minimize_scalar(shortfall, bounds=(grid[best - 1], grid[best + 1])).fun)

    def tests(self) -> list[SimulatedTest]:
        """Only the primary test, which sets the size, has a formula."""
        primary, *others = self.planned.tests()
        return [
            replace(primary, rejection=self.power),
            *(replace(each, rejection=None) for each in others),
        ]

    @property
    def simulated_n(self) -> int:
        return self.growing.simulated_most

    def null_trials(self) -> Trials:
        return self.growing.trials(self.adaptation.size, True, None)

    def alternative_trials(self, truth: Endpoint | None) -> Trials:
        return self.growing.trials(self.adaptation.size, False, truth)

    def figures(self) -> Figures:
        powers = {each.key: each.rejection for each in self.tests()}
        return self.planned.figures().with_powers(powers)

    # All the rest is as planned.

    @property
    def is_corrected(self) -> bool:
        return self.planned.is_corrected

    @property
    def effect_range(self) -> tuple[float, float]:
        return self.planned.effect_range

    @property
    def effect_label(self) -> str:
        return self.planned.effect_label

    def full_information(self) -> tuple[str, float]:
        return self.planned.full_information()

    def information_levels(self) -> Floats:
        return self.planned.information_levels()

    def effect_at(self, z: float, fraction: float) -> float | None:
        return self.planned.effect_at(z, fraction)

    def effect_of_bound(self, z: float, look: int) -> float | None:
        return self.planned.effect_of_bound(z, look)

    def effect_for_axis(self, drift: float) -> float:
        return self.planned.effect_for_axis(drift)

    def description(self) -> Description:
        return self.planned.description()

    def wording(self, typed: Mapping[str, Any]) -> Wording:
        return self.planned.wording(typed)

    def phrase(self, key: str, value: Any, typed: Mapping[str, Any]) -> str:
        return self.planned.phrase(key, value, typed)

    def pictures(self) -> list[Picture]:
        return self.planned.pictures()
