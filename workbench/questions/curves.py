"""Power and expected size over the true effect."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from workbench.contracts.plan import Plan
from workbench.core.errors import arithmetic_as_refusal, refusal
from workbench.core.numerics import Floats
from workbench.report.drawing import GREY, legend, line, literal
from workbench.sequential.solve import Boundaries

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Labelled = Sequence[tuple[str, Plan]]
_POINTS = 61
_SIZE_TITLES = {
    "n": "Expected patients",
    "events": "Expected events",
    "information": "Expected information (one look = 1)",
}


def power_at(plan: Plan, effects: ArrayLike) -> Floats:
    return _at_each(plan, effects, lambda effect: plan.at_effect(effect)[0])


def expected_size_at(plan: Plan, effects: ArrayLike) -> Floats:
    def expected(effect: float) -> float:
        forecast = plan.at_effect(effect)[1]
        if plan.size_unit == "information":
            return forecast.stops.expected(plan.information_levels())
        return forecast.expected(plan.size_unit)

    return _at_each(plan, effects, expected)


@arithmetic_as_refusal()
def _at_each(plan: Plan, effects: ArrayLike, figure: Callable[[float], float]) -> Floats:
    given, (lowest, highest) = np.asarray(effects, float), plan.effect_range
    if not ((lowest < given) & (given < highest)).all():
        raise refusal("effects", f"must all lie between {lowest:g} and {highest:g}")
    return np.array([figure(float(each)) for each in given.flat]).reshape(given.shape)


def draw_power(plans: Labelled, effects: ArrayLike | None, ax: "Axes") -> "Axes":
    _draw(plans, effects, power_at, ax)
    ax.set(ylabel="Power", ylim=(0, 1.02))
    return ax


def draw_expected_size(plans: Labelled, effects: ArrayLike | None, ax: "Axes") -> "Axes":
    _draw(plans, effects, expected_size_at, ax)
    plan = plans[0][1]
    is_plain = plan.description().counted == "patients"
    ax.set_ylabel(
        _SIZE_TITLES[plan.size_unit] if is_plain else f"Expected {plan.description().counted}"
    )
    return ax


def draw_rivals(plan: Plan, rivals: Mapping[str, Boundaries], ax: "Axes") -> "Axes":
    """Beside the plan's expected size, that of other boundaries, each at the size that it needs."""
    effects, own = np.asarray(ax.lines[0].get_xdata(), float), plan.planned_boundaries
    forecasts = [plan.at_effect(float(effect))[1] for effect in effects]
    for index, (name, rival) in enumerate(rivals.items(), 1):
        sizes, t = [], rival.information
        for forecast in forecasts:
            most = forecast.amounts.get(plan.size_unit, [own.information_ratio])[-1]
            growth = rival.drift / own.drift
            stops = rival.bounds.stops_at_drift(t, float(forecast.means[-1]) * growth)
            sizes.append(stops.expected(most * growth**2 * t))
        ax.plot(effects, sizes, label=name, linewidth=1, **line(index))
    ax.lines[0].set(label="This design", linewidth=2.2)
    legend(ax, below=True)
    return ax


def _draw(
    plans: Labelled, effects: ArrayLike | None, curve: Callable[[Plan, Floats], Floats], ax: "Axes"
) -> None:
    methods = [plan.description() for _, plan in plans]
    names = sorted({method.effect for method in methods})
    if len(names) > 1:
        raise refusal("plot", f"cannot overlay effects of different kinds: {', '.join(names)}")
    if effects is None:
        ends = [end for _, plan in plans for end in _telling_effects(plan)]
        effects = np.linspace(min(ends), max(ends), _POINTS)
    grid = np.asarray(effects, float)
    for index, (name, plan) in enumerate(plans):
        ax.plot(grid, curve(plan, grid), label=literal(name), **line(index))
        effect = plan.figures().effect
        if isinstance(effect, float) and grid.min() <= effect <= grid.max():
            planned = np.array([effect])
            ax.plot(planned, curve(plan, planned), **line(index, marked=True))
    for null in {method.null for method in methods}:
        ax.axvline(null, color=GREY, linewidth=0.6, linestyle=":")
    ax.set_xlabel(literal(plans[0][1].effect_label))
    legend(ax)


def _telling_effects(plan: Plan) -> tuple[float, float]:
    """From the far side of the null to where power is all but 1."""
    reach = 1.3 * np.fmax(plan.boundaries.drift, plan.request.rule.critical_value + 2)
    first = -reach if plan.request.rule.sides == 2 else -0.4 * reach
    return plan.effect_for_axis(first), plan.effect_for_axis(reach)
