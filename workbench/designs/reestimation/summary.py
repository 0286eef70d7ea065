"""An adaptive design as the `analytic` part of a result, and the plain design that rivals it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from workbench.comparison.rows import ComparisonRow
from workbench.comparison.summary import Analytic, analytic_summary
from workbench.contracts.description import Expected, Power
from workbench.contracts.forecast import Forecast
from workbench.core.numerics import positive_root
from workbench.core.plain import count, optional
from workbench.designs.reestimation.forecast import Zone
from workbench.designs.reestimation.keys import ReestimationKeys, ZoneKeys
from workbench.designs.reestimation.monitoring import AdaptiveMonitoring
from workbench.designs.reestimation.plan import AdaptivePlan


@dataclass(frozen=True)
class PlainDesign:
    """The same bounds with no re-estimation, at the same expected size under the alternative."""

    size: float  # its maximum, unrounded
    alpha: float
    power: float
    expected: Expected


@dataclass(frozen=True, kw_only=True)
class AdaptiveAnalytic(Analytic):
    power_planned: float
    alpha_planned: float
    expected_planned: Expected
    n_most: float
    events_most: float | None = optional()
    promising_z: Sequence[float]
    zones: Mapping[str, Zone]
    plain: PlainDesign


@dataclass(frozen=True, kw_only=True)
class AdaptiveRow(ComparisonRow):
    analytic: AdaptiveAnalytic
    monitoring: AdaptiveMonitoring | None = optional()

    @property
    def zone(self) -> ZoneKeys:
        keys = self.design_as(ReestimationKeys).reestimate
        assert keys
        return keys


def analytic_part(plan: AdaptivePlan) -> AdaptiveAnalytic:
    usual = analytic_summary(plan.whole, plan.largest_expected, like_stata=False)
    planned, rule, unit = plan.planned, plan.adaptation, plan.planned.size_unit
    looks = replace(usual.looks, alpha_spent=[*usual.looks.alpha_spent[:-1], usual.alpha])
    if planned.boundaries.has_futility:
        looks = replace(looks, beta_spent=plan.alternative.stops.futility.cumsum().tolist())
    powers = {key: Power(None if place else usual.power) for place, key in enumerate(usual.tests)}
    return AdaptiveAnalytic(
        **vars(replace(usual, looks=looks, tests=powers or usual.tests, power_distant=None)),
        power_planned=planned.power,
        alpha_planned=planned.alpha,
        expected_planned=Expected(planned.null.expected(unit), planned.alternative.expected(unit)),
        n_most=count(plan.growing.patients_most),
        events_most=count(plan.growing.cap) if unit == "events" else None,
        promising_z=(rule.z_at(rule.promising[0]), rule.z_at(rule.promising[1])),
        zones=plan.alternative.zones(),
        plain=_plain_design(plan),
    )


def scaled(planned: Forecast, factor: float, unit: str) -> Forecast:
    """The same looks and bounds, with every size multiplied."""
    means, amounts = planned.means * math.sqrt(factor), {unit: planned.amounts[unit] * factor}
    return replace(planned, means=means, amounts=amounts)


def _plain_design(plan: AdaptivePlan) -> PlainDesign:
    planned, unit = plan.planned, plan.planned.size_unit
    wanted = plan.alternative.expected(unit)
    factor = positive_root(
        lambda each: scaled(planned.alternative, each, unit).expected(unit) - wanted, 1.0
    )
    null, alternative = (scaled(each, factor, unit) for each in (planned.null, planned.alternative))
    return PlainDesign(
        size=float(alternative.amounts[unit][-1]),
        alpha=planned.alpha,
        power=float(alternative.stops.above.sum()),
        expected=Expected(null.expected(unit), alternative.expected(unit)),
    )
