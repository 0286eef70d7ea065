"""A trial with several arms as the `analytic` part of a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.comparison.summary import BoundColumns, ByLook
from workbench.contracts.arms import ArmsForecast
from workbench.contracts.plan import Plan
from workbench.core.numerics import Floats
from workbench.core.plain import count, merged, optional
from workbench.designs.arms.solving import EVENTS, ArmsPlan, expected_n
from workbench.sequential.crossing import Bounds
from workbench.sequential.families import Kind
from workbench.sequential.shared_control.chances import Chances


@dataclass(frozen=True, kw_only=True)
class SizedLooks:
    efficacy_effect: ByLook
    futility_effect: ByLook
    n: Sequence[float]  # if no arm leaves
    n1: Sequence[float]
    n2: Sequence[float]
    control_events: Sequence[float] | None = optional()
    time: Floats | None = optional()


@dataclass(frozen=True, kw_only=True)
class Looks:
    information: Floats
    bounds: BoundColumns = merged()
    sized: SizedLooks | None = merged()
    alpha_spent: Floats


@dataclass(frozen=True, kw_only=True)
class Sized:
    """What needs an endpoint."""

    power: float
    power_best: float
    power_any: float
    power_all: float
    direction: str
    n: float
    n1: float
    n2: float
    arms: Mapping[str, Mapping[str, Any]]
    expected_n: Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class Analytic:
    solved_for: str
    alpha: float
    alpha_pairwise: float
    sized: Sized | None = merged()
    looks: Looks


def bound_columns(plan: ArmsPlan, bounds: Bounds) -> BoundColumns:
    has_futility = plan.rule.futility.kind is not Kind.NONE and len(plan.information) > 1
    return BoundColumns.of_bounds(bounds if has_futility else bounds.without_futility())


def analytic_summary(plan: ArmsPlan, pair: Plan | None) -> Analytic:
    forecast, bounds = plan.forecast, bound_columns(plan, plan.bounds)
    return Analytic(
        solved_for=("size" if plan.trial.solves_size else "power") if forecast else "boundaries",
        alpha=float(plan.alpha_by_look.sum()),
        alpha_pairwise=plan.alpha_pairwise,
        sized=_sized(plan, forecast) if forecast else None,
        looks=Looks(
            information=plan.trial.request.information,
            bounds=bounds,
            sized=_sized_looks(forecast, pair, bounds) if forecast and pair else None,
            alpha_spent=plan.alpha_by_look.cumsum(),
        ),
    )


def _sized(plan: ArmsPlan, forecast: ArmsForecast) -> Sized:
    names, (n1, n2, _) = plan.trial.names, forecast.randomised

    def figures(part: Chances) -> list[float]:
        each_arm = [part.rejected(arm) for arm in range(len(names))]
        return [expected_n(forecast, part), *(each(part) for each in EVENTS.values()), *each_arm]

    under_alternative, *found = plan.chances(forecast.means).summed(figures)
    [under_null] = plan.chances(np.zeros(forecast.means.shape) - forecast.correction).summed(
        lambda part: [expected_n(forecast, part)]
    )
    powers = np.clip(found, 0.0, 1.0).tolist()
    by_event = dict(zip(EVENTS, powers, strict=False))
    return Sized(
        power=by_event[plan.trial.power_for],
        power_best=by_event["best"],
        power_any=by_event["any"],
        power_all=by_event["all"],
        direction=forecast.direction,
        n=count(n1 + len(names) * n2),
        n1=count(n1),
        n2=count(n2),
        arms={
            name: {"power": each} for name, each in zip(names, powers[len(EVENTS) :], strict=True)
        },
        expected_n={"h0": under_null, "h1": under_alternative},
    )


def _sized_looks(forecast: ArmsForecast, pair: Plan, bounds: BoundColumns) -> SizedLooks:
    def effects(column: ByLook) -> ByLook:
        return [
            None if z is None else pair.effect_of_bound(z, look) for look, z in enumerate(column)
        ]

    def counts(amounts: Floats) -> list[float]:
        return [count(each) for each in amounts]

    events = forecast.control_events
    return SizedLooks(
        efficacy_effect=effects(bounds.efficacy),
        futility_effect=effects(bounds.futility),
        n=counts(forecast.n1 + len(forecast.means) * forecast.n2),
        n1=counts(forecast.n1),
        n2=counts(forecast.n2),
        control_events=None if events is None else counts(events),
        time=forecast.times,
    )
