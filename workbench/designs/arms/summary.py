"""A trial with several arms as a row of a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.comparison.rows import Row
from workbench.comparison.summary import Headline, Looks, counted, effects_of
from workbench.comparison.truths import Prospects
from workbench.contracts.arms import ArmsForecast
from workbench.contracts.description import ClusterSizes, Expected, Power
from workbench.core.plain import count, merged, optional
from workbench.designs.arms.keys import ArmsDesignKeys
from workbench.designs.arms.monitoring import Monitoring
from workbench.designs.arms.solving import EVENTS, ArmsPlan, expected_n
from workbench.sequential.shared_control.chances import Chances


@dataclass(frozen=True, kw_only=True)
class ArmsLooks(Looks):
    """`n` is the total if no arm leaves."""

    n1: Sequence[float] = optional(())
    n2: Sequence[float] = optional(())
    control_events: Sequence[float] = optional(())


@dataclass(frozen=True)
class ArmFigures(Power):
    """Its sizes are given if the arms differ in them."""

    n: float | None = optional()
    n_by_look: Sequence[float] = optional(())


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
    n2: float | None  # of each experimental arm, if they are alike
    clusters: ClusterSizes | None = optional()
    arms: Mapping[str, ArmFigures]
    expected_n: Expected


@dataclass(frozen=True, kw_only=True)
class ArmsAnalytic(Headline):
    alpha_pairwise: float
    sized: Sized | None = merged()
    looks: ArmsLooks


@dataclass(frozen=True, kw_only=True)
class ArmsRow(Row):
    analytic: ArmsAnalytic
    monitoring: Monitoring | None = optional()

    def as_planned(self) -> tuple[Prospects, Prospects]:
        sized = self.analytic.sized
        assert sized
        null = Prospects(power=self.analytic.alpha, expected_n=sized.expected_n.h0)
        return null, Prospects(power=sized.power, expected_n=sized.expected_n.h1, arms=sized.arms)

    @cached_property
    def design(self) -> ArmsDesignKeys:
        return self.design_as(ArmsDesignKeys)


def analytic_summary(plan: ArmsPlan) -> ArmsAnalytic:
    forecast, pair, bounds = plan.forecast, plan.pair, plan.columns(plan.bounds)
    looks = ArmsLooks(
        information=plan.trial.request.information.tolist(),
        bounds=bounds,
        alpha_spent=plan.alpha_by_look.cumsum().tolist(),
    )
    if forecast and pair:
        looks = replace(
            looks,
            n=counted(forecast.n1 + forecast.n2.sum(axis=0)),
            n1=counted(forecast.n1),
            control_events=counted(forecast.control_events),
            time=() if forecast.times is None else forecast.times.tolist(),
        )
    if forecast and pair and _are_alike(forecast):
        mirrored = effects_of(pair, bounds.efficacy, -1.0) if plan.trial.sides == 2 else ()
        looks = replace(
            looks,
            efficacy_effect=effects_of(pair, bounds.efficacy),
            efficacy_effect_opposite=mirrored,
            futility_effect=effects_of(pair, bounds.futility),
            n2=counted(forecast.n2[0]),
        )
    return ArmsAnalytic(
        solved_for=("size" if plan.trial.solves_size else "power") if forecast else "boundaries",
        alpha=float(plan.alpha_by_look.sum()),
        posterior_threshold=plan.rule.efficacy.threshold,
        alpha_pairwise=plan.alpha_pairwise,
        sized=sized_by(plan, forecast) if forecast else None,
        looks=looks,
    )


def _are_alike(forecast: ArmsForecast) -> bool:
    return len(set(forecast.randomised.experimental)) == 1


def sized_by(plan: ArmsPlan, forecast: ArmsForecast) -> Sized:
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
    by_arm = zip(powers[len(EVENTS) :], n2, forecast.n2, strict=True)
    arms = [
        ArmFigures(power) if _are_alike(forecast) else ArmFigures(power, count(n), counted(by_look))
        for power, n, by_look in by_arm
    ]
    return Sized(
        power=by_event[plan.trial.power_for],
        power_best=by_event["best"],
        power_any=by_event["any"],
        power_all=by_event["all"],
        direction=forecast.direction,
        n=count(n1 + sum(n2)),
        n1=count(n1),
        n2=count(n2[0]) if _are_alike(forecast) else None,
        clusters=forecast.clusters,
        arms=dict(zip(names, arms, strict=True)),
        expected_n=Expected(under_null, under_alternative),
    )
