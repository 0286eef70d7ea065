"""A plan as the `analytic` part of a result."""

import math
from typing import Any

import numpy as np

from workbench.endpoints.plan import Forecast, Plan
from workbench.numerics import Floats, normal_cdf

_COUNTS = ("n", "n1", "n2", "n_fixed", "events", "events_fixed")


def analytic_summary(plan: Plan) -> dict[str, Any]:
    figures = plan.figures()
    summary = {
        "solved_for": plan.solved_for,
        "alpha": plan.alpha,
        "power": plan.power,
        "direction": plan.direction,
        "information_ratio": plan.boundaries.information_ratio,
        **{key: count(value) if key in _COUNTS else value for key, value in figures.items()},
        "looks": _looks(plan),
        "stopping": {"h0": _stopping(plan.null), "h1": _stopping(plan.alternative)},
    }
    for amount in plan.alternative.amounts:
        expected = {"h0": plan.null.expected(amount), "h1": plan.alternative.expected(amount)}
        if amount == "duration":
            summary["expected_duration"] = expected
            continue
        summary[f"expected_{amount}"] = expected | {"max": plan.largest_expected(amount)}
        if plan.boundaries.has_futility and not plan.request.rule.binding:
            summary[f"expected_{amount}_stata"] = {
                "h0": plan.null.expected_by_stata(amount),
                "h1": plan.alternative.expected_by_stata(amount),
            }
    return summary


def count(value: Any) -> Any:
    """A whole number as an integer; an unrounded size as it is."""
    return int(value) if value is not None and float(value).is_integer() else value


def bound_columns(plan: Plan, efficacy: Floats, futility: Floats) -> dict[str, list[float | None]]:
    """Bounds as z and as nominal p-values, with None where there is no bound."""
    sides = plan.request.rule.sides
    futility = futility if plan.boundaries.has_futility else np.full(len(futility), np.inf)
    columns = {
        name: [float(z) if math.isfinite(z) else None for z in bounds]
        for name, bounds in (("efficacy", efficacy), ("futility", futility))
    }
    return columns | {
        f"{name}_p": [None if z is None else sides * normal_cdf(-z) for z in bounds]
        for name, bounds in columns.items()
    }


def _looks(plan: Plan) -> dict[str, Any]:
    boundaries, amounts = plan.boundaries, plan.alternative.amounts
    bounds = bound_columns(plan, boundaries.bounds.efficacy, boundaries.bounds.futility)
    looks: dict[str, Any] = {"information": boundaries.information, **bounds}
    sides = {"": plan.lean} | ({"_opposite": -plan.lean} if boundaries.rule.sides == 2 else {})
    for suffix, side in sides.items():
        for name in ("efficacy", "futility"):
            looks[f"{name}_effect{suffix}"] = [
                None if z is None else plan.effect_of_bound(side * z, look)
                for look, z in enumerate(bounds[name])
            ]
    for amount, values in amounts.items():
        is_time = amount == "duration"
        looks["time" if is_time else amount] = (
            values if is_time else [count(each) for each in values]
        )
    looks["alpha_spent"] = boundaries.alpha_spent
    looks["beta_spent"] = (
        boundaries.beta_spent if boundaries.has_futility else [None] * boundaries.looks
    )
    return looks


def _stopping(forecast: Forecast) -> dict[str, Floats]:
    return {"efficacy": forecast.stops.efficacy, "futility": forecast.stops.futility}
