"""A plan as the `analytic` part of a result."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from workbench.contracts.description import Expected, Figures
from workbench.contracts.plan import Monitored, Plan
from workbench.core.numerics import Floats, normal_cdf
from workbench.core.plain import NULL, count, merged, optional
from workbench.sequential.crossing import Bounds, Stops

ByLook = Sequence[float | None]  # None where a look has no such bound


@dataclass(frozen=True)
class BoundColumns:
    """Bounds as z and as nominal p-values."""

    efficacy: ByLook
    futility: ByLook
    efficacy_p: ByLook
    futility_p: ByLook

    @classmethod
    def of(cls, bounds: Bounds, has_futility: bool) -> "BoundColumns":
        def finite(column: Floats) -> ByLook:
            return [z if math.isfinite(z) else None for z in column.tolist()]

        def nominal(column: ByLook) -> ByLook:
            return [None if z is None else bounds.sides * normal_cdf(-z) for z in column]

        shown = bounds if has_futility else bounds.without_futility()
        upper, lower = finite(shown.efficacy), finite(shown.futility)
        return cls(upper, lower, nominal(upper), nominal(lower))


@dataclass(frozen=True, kw_only=True)
class Looks:
    information: Sequence[float]
    bounds: BoundColumns = merged()
    efficacy_effect: ByLook = optional(())
    futility_effect: ByLook = optional(())
    efficacy_effect_opposite: ByLook = optional(())
    futility_effect_opposite: ByLook = optional(())
    n: Sequence[float] = optional(())
    events: Sequence[float] = optional(())
    time: Sequence[float] = optional(())
    alpha_spent: Sequence[float]
    beta_spent: ByLook = optional(())

    @property
    def are_several(self) -> bool:
        return len(self.information) > 1


@dataclass(frozen=True)
class Stopping:
    efficacy: Sequence[float]
    futility: Sequence[float]

    @classmethod
    def of(cls, stops: Stops) -> "Stopping":
        return cls(stops.efficacy.tolist(), stops.futility.tolist())


@dataclass(frozen=True, kw_only=True)
class Headline:
    """What the `analytic` part of every kind of design starts with."""

    solved_for: str
    alpha: float
    posterior_threshold: float | None = optional()
    assurance: float | None = optional()
    assurance_most: float | None = optional()


@dataclass(frozen=True, kw_only=True)
class _Rates(Headline):
    power: float
    power_distant: float | None = optional()
    direction: str
    information_ratio: float


@dataclass(frozen=True, kw_only=True)
class Analytic(Figures, _Rates):
    looks: Looks
    stopping: Mapping[str, Stopping]
    expected_n: Expected | None = optional()
    expected_n_stata: Expected | None = optional()
    expected_events: Expected | None = optional()
    expected_events_stata: Expected | None = optional()
    expected_duration: Expected | None = optional()


def analytic_summary(
    plan: Plan, largest: Callable[[str], float | None] | None = None, like_stata: bool = True
) -> Analytic:
    """`largest` gives the most that an amount is expected to be, if the plan cannot."""
    null, alternative = plan.null, plan.alternative
    has_stata = like_stata and plan.boundaries.has_futility and not plan.request.rule.binding
    own = dict(vars(plan.figures()))
    for amount in alternative.amounts:
        means = null.expected(amount), alternative.expected(amount)
        worst = None if amount == "duration" else (largest or plan.largest_expected)(amount) or NULL
        own[f"expected_{amount}"] = Expected(*means, worst)
        if has_stata and amount != "duration":
            by_stata = null.expected_by_stata(amount), alternative.expected_by_stata(amount)
            own[f"expected_{amount}_stata"] = Expected(*by_stata)
    return Analytic(
        solved_for=plan.solved_for,
        alpha=plan.alpha,
        posterior_threshold=plan.request.rule.efficacy.threshold,
        power=plan.power,
        power_distant=plan.power_distant,
        direction=plan.direction,
        information_ratio=plan.boundaries.information_ratio,
        **own,
        looks=_looks(plan),
        stopping={"h0": Stopping.of(null.stops), "h1": Stopping.of(alternative.stops)},
    )


def effects_of(plan: Monitored, bounds: ByLook, side: float = 1.0) -> ByLook:
    """The estimate that only just reaches each bound."""
    return [
        None if z is None else plan.effect_of_bound(side * z, look) for look, z in enumerate(bounds)
    ]


def counted(amounts: Floats | None) -> Sequence[float]:
    return () if amounts is None else [count(each) for each in amounts.tolist()]


def _looks(plan: Plan) -> Looks:
    boundaries, amounts, lean = plan.boundaries, plan.alternative.amounts, plan.lean
    bounds = BoundColumns.of(boundaries.bounds, boundaries.has_futility)
    is_two_sided, nothing = boundaries.rule.sides == 2, [None] * boundaries.looks
    return Looks(
        information=boundaries.information.tolist(),
        bounds=bounds,
        efficacy_effect=effects_of(plan, bounds.efficacy, lean),
        futility_effect=effects_of(plan, bounds.futility, lean),
        efficacy_effect_opposite=effects_of(plan, bounds.efficacy, -lean) if is_two_sided else (),
        futility_effect_opposite=effects_of(plan, bounds.futility, -lean) if is_two_sided else (),
        n=counted(amounts.get("n")),
        events=counted(amounts.get("events")),
        time=amounts["duration"].tolist() if "duration" in amounts else (),
        alpha_spent=plan.alpha_spent.tolist(),
        beta_spent=plan.beta_spent.tolist() if boundaries.has_futility else nothing,
    )
