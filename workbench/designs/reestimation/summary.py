"""An adaptive design as the `analytic` part of a result, and the plain design that rivals it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from workbench.comparison.summary import Analytic, analytic_summary
from workbench.contracts.plan import Forecast
from workbench.core.numerics import positive_root
from workbench.core.plain import count, merged, optional
from workbench.designs.reestimation.forecast import Zone
from workbench.designs.reestimation.plan import AdaptivePlan


@dataclass(frozen=True)
class PlainDesign:
    """The same bounds with no re-estimation, at the same expected size under the alternative."""

    size: float  # its maximum, unrounded
    alpha: float
    power: float
    expected: Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class AdaptiveAnalytic:
    usual: Analytic = merged()
    power_planned: float
    alpha_planned: float
    expected_planned: Mapping[str, float]
    n_most: float
    events_most: float | None = optional()
    promising_z: tuple[float, float]
    zones: Mapping[str, Zone]
    plain: PlainDesign


def analytic_part(plan: AdaptivePlan) -> AdaptiveAnalytic:
    usual, planned, rule, unit = (
        analytic_summary(plan),
        plan.planned,
        plan.adaptation,
        plan.size_unit,
    )
    alpha_spent = np.append(usual.looks.alpha_spent[:-1], plan.alpha)
    looks = replace(usual.looks, alpha_spent=alpha_spent)
    if plan.boundaries.has_futility:
        looks = replace(looks, beta_spent=np.cumsum(plan.alternative.stops.futility))
    expected = {key: each for key, each in usual.expected.items() if not key.endswith("_stata")}
    return AdaptiveAnalytic(
        usual=replace(usual, looks=looks, expected=expected),
        power_planned=planned.power,
        alpha_planned=planned.alpha,
        expected_planned={
            "h0": planned.null.expected(unit),
            "h1": planned.alternative.expected(unit),
        },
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
    planned, unit = plan.planned, plan.size_unit
    wanted = plan.alternative.expected(unit)
    factor = positive_root(
        lambda each: scaled(planned.alternative, each, unit).expected(unit) - wanted, 1.0
    )
    null, alternative = (scaled(each, factor, unit) for each in (planned.null, planned.alternative))
    return PlainDesign(
        size=float(alternative.amounts[unit][-1]),
        alpha=planned.alpha,
        power=float(alternative.stops.above.sum()),
        expected={"h0": null.expected(unit), "h1": alternative.expected(unit)},
    )
