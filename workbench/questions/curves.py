"""Power and expected size over the true effect."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from workbench.comparison.solution import SolvedComparison
from workbench.contracts.plan import Plotted
from workbench.core.errors import arithmetic_as_refusal, refusal
from workbench.core.numerics import Floats
from workbench.report.drawing import GREY, Axes, legend, line, literal

Labelled = Sequence[tuple[str, SolvedComparison]]
_POINTS = 61
_SIZE_TITLES = {
    "n": "Expected patients",
    "events": "Expected events",
    "information": "Expected information (one look = 1)",
}


def power_at(design: SolvedComparison, effects: ArrayLike) -> Floats:
    return _at_each(design.plan, effects, lambda effect: design.at_effect(effect)[0])


def expected_size_at(design: SolvedComparison, effects: ArrayLike) -> Floats:
    def expected(effect: float) -> float:
        plan, forecast = design.plan, design.at_effect(effect)[1]
        if plan.size_unit == "information":
            return forecast.stops.expected(plan.information_levels())
        return forecast.expected(plan.size_unit)

    return _at_each(design.plan, effects, expected)


@arithmetic_as_refusal()
def _at_each(plan: Plotted, effects: ArrayLike, figure: Callable[[float], float]) -> Floats:
    given, (lowest, highest) = np.asarray(effects, float), plan.effect_range
    if not ((lowest < given) & (given < highest)).all():
        raise refusal("effects", f"must all lie between {lowest:g} and {highest:g}")
    return np.array([figure(float(each)) for each in given.flat]).reshape(given.shape)


def draw_power(designs: Labelled, effects: ArrayLike | None, ax: Axes) -> Axes:
    _draw(designs, effects, power_at, ax)
    ax.set(ylabel="Power", ylim=(0, 1.02))
    return ax


def draw_expected_size(designs: Labelled, effects: ArrayLike | None, ax: Axes) -> Axes:
    _draw(designs, effects, expected_size_at, ax)
    plan = designs[0][1].plan
    is_plain = plan.description().counted == "patients"
    ax.set_ylabel(
        _SIZE_TITLES[plan.size_unit] if is_plain else f"Expected {plan.description().counted}"
    )
    return ax


def draw_rivals(design: SolvedComparison, ax: Axes) -> Axes:
    """Beside the plan's expected size, that of other boundaries, each at the size that it needs."""
    plan = design.plan
    effects, own = np.asarray(ax.lines[0].get_xdata(), float), plan.planned_boundaries
    forecasts = [design.at_effect(float(effect))[1] for effect in effects]
    for index, (name, rival) in enumerate(design.rivals.items(), 1):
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
    designs: Labelled,
    effects: ArrayLike | None,
    curve: Callable[[SolvedComparison, Floats], Floats],
    ax: Axes,
) -> None:
    methods = [design.plan.description() for _, design in designs]
    names = sorted({method.effect for method in methods})
    if len(names) > 1:
        raise refusal("plot", f"cannot overlay effects of different kinds: {', '.join(names)}")
    if effects is None:
        ends = [end for _, design in designs for end in _telling_effects(design.plan)]
        effects = np.linspace(min(ends), max(ends), _POINTS)
    grid = np.asarray(effects, float)
    for index, (name, design) in enumerate(designs):
        ax.plot(grid, curve(design, grid), label=literal(name), **line(index))
        effect = design.plan.figures().effect
        if isinstance(effect, float) and grid.min() <= effect <= grid.max():
            planned = np.array([effect])
            ax.plot(planned, curve(design, planned), **line(index, marked=True))
    for null in {null for method in methods for null in method.nulls}:
        ax.axvline(null, color=GREY, linewidth=0.6, linestyle=":")
    ax.set_xlabel(literal(designs[0][1].plan.effect_label))
    legend(ax)


def _telling_effects(plan: Plotted) -> tuple[float, float]:
    """From the far side of the null to where power is all but 1."""
    reach = 1.3 * np.fmax(plan.boundaries.drift, plan.request.rule.critical_value + 2)
    first = -reach if plan.request.rule.sides == 2 else -0.4 * reach
    return plan.effect_for_axis(first), plan.effect_for_axis(reach)
