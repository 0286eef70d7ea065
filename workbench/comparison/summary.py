"""A plan as the `analytic` part of a result."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.contracts.plan import Figures, Forecast, Plan
from workbench.core.numerics import Floats, normal_cdf
from workbench.core.plain import count, merged, optional
from workbench.sequential.crossing import Bounds

NOTABLE = 0.01  # a difference between two formulas' powers
ByLook = Sequence[float | None]  # None where a look has no such bound
Expected = Mapping[str, float | None]  # by hypothesis


@dataclass(frozen=True)
class BoundColumns:
    """Bounds as z and as nominal p-values."""

    efficacy: ByLook
    futility: ByLook
    efficacy_p: ByLook
    futility_p: ByLook

    @classmethod
    def of(cls, plan: Plan, efficacy: Floats, futility: Floats) -> "BoundColumns":
        shown = futility if plan.boundaries.has_futility else np.full(len(futility), -np.inf)
        return cls.of_bounds(Bounds(efficacy, shown, plan.request.rule.sides))

    @classmethod
    def of_bounds(cls, found: Bounds) -> "BoundColumns":
        def finite(bounds: Floats) -> ByLook:
            return [float(z) if math.isfinite(z) else None for z in bounds]

        def nominal(bounds: ByLook) -> ByLook:
            return [None if z is None else found.sides * normal_cdf(-z) for z in bounds]

        upper, lower = finite(found.efficacy), finite(found.futility)
        return cls(upper, lower, nominal(upper), nominal(lower))


@dataclass(frozen=True, kw_only=True)
class Looks:
    information: Floats
    bounds: BoundColumns = merged()
    efficacy_effect: ByLook
    futility_effect: ByLook
    efficacy_effect_opposite: ByLook | None = optional()
    futility_effect_opposite: ByLook | None = optional()
    n: Sequence[float] | None = optional()
    events: Sequence[float] | None = optional()
    time: Floats | None = optional()
    alpha_spent: Floats
    beta_spent: Floats | ByLook


@dataclass(frozen=True)
class Stopping:
    efficacy: Floats
    futility: Floats

    @classmethod
    def of(cls, forecast: Forecast) -> "Stopping":
        return cls(forecast.stops.efficacy, forecast.stops.futility)


@dataclass(frozen=True, kw_only=True)
class Analytic:
    solved_for: str
    alpha: float
    power: float
    power_distant: float | None = optional()
    direction: str
    information_ratio: float
    figures: Figures = merged()
    looks: Looks
    stopping: Mapping[str, Stopping]
    expected: Mapping[str, Expected] = merged()


def analytic_summary(plan: Plan) -> Analytic:
    return Analytic(
        solved_for=plan.solved_for,
        alpha=plan.alpha,
        power=plan.power,
        power_distant=plan.second_opinion,
        direction=plan.direction,
        information_ratio=plan.boundaries.information_ratio,
        figures=plan.figures(),
        looks=_looks(plan),
        stopping={"h0": Stopping.of(plan.null), "h1": Stopping.of(plan.alternative)},
        expected=_expected(plan),
    )


def _expected(plan: Plan) -> dict[str, Expected]:
    null, alternative = plan.null, plan.alternative
    is_nonbinding = plan.boundaries.has_futility and not plan.request.rule.binding
    found: dict[str, Expected] = {}
    for amount in alternative.amounts:
        means = {"h0": null.expected(amount), "h1": alternative.expected(amount)}
        if amount == "duration":
            found["expected_duration"] = means
            continue
        found[f"expected_{amount}"] = {**means, "max": plan.largest_expected(amount)}
        if is_nonbinding:
            found[f"expected_{amount}_stata"] = {
                "h0": null.expected_by_stata(amount),
                "h1": alternative.expected_by_stata(amount),
            }
    return found


def _looks(plan: Plan) -> Looks:
    boundaries, amounts = plan.boundaries, plan.alternative.amounts
    bounds = BoundColumns.of(plan, boundaries.bounds.efficacy, boundaries.bounds.futility)
    is_two_sided = boundaries.rule.sides == 2

    def effects(column: ByLook, side: float) -> ByLook:
        return [
            None if z is None else plan.effect_of_bound(side * z, look)
            for look, z in enumerate(column)
        ]

    def counts(amount: str) -> list[float] | None:
        return [count(each) for each in amounts[amount]] if amount in amounts else None

    return Looks(
        information=boundaries.information,
        bounds=bounds,
        efficacy_effect=effects(bounds.efficacy, plan.lean),
        futility_effect=effects(bounds.futility, plan.lean),
        efficacy_effect_opposite=effects(bounds.efficacy, -plan.lean) if is_two_sided else None,
        futility_effect_opposite=effects(bounds.futility, -plan.lean) if is_two_sided else None,
        n=counts("n"),
        events=counts("events"),
        time=amounts.get("duration"),
        alpha_spent=plan.alpha_spent,
        beta_spent=plan.beta_spent if boundaries.has_futility else [None] * boundaries.looks,
    )
