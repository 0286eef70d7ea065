"""Power and expected size over the true effect."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from workbench.comparison.solution import SolvedComparison
from workbench.contracts.plan import Plotted
from workbench.core.errors import arithmetic_as_refusal, refusal
from workbench.core.numerics import Floats
from workbench.report.drawing import GREY, Axes, legend, line, literal

Labelled = Sequence[tuple[str, SolvedComparison]]
_MOST_POINTS = {1: 30, 2: 40}  # by sides
_SIZE_TITLES = {
    "n": "Expected patients",
    "events": "Expected events",
    "information": "Expected information (one look = 1)",
}


class _Curves(NamedTuple):
    power: Floats
    expected_size: Floats


def power_at(design: SolvedComparison, effects: ArrayLike) -> Floats:
    return _curves(design, effects).power


def expected_size_at(design: SolvedComparison, effects: ArrayLike) -> Floats:
    return _curves(design, effects).expected_size


@arithmetic_as_refusal()
def _curves(design: SolvedComparison, effects: ArrayLike) -> _Curves:
    given, plan, known = np.asarray(effects, float), design.plan, design.known_effects
    lowest, highest = plan.effect_range
    if not ((lowest < given) & (given < highest)).all():
        raise refusal("effects", f"must all lie between {lowest:g} and {highest:g}")
    for effect in set(given.ravel().tolist()) - known.keys():
        power, forecast = design.at_effect(effect)
        if plan.size_unit == "information":
            known[effect] = power, forecast.stops.expected(plan.information_levels())
        else:
            known[effect] = power, forecast.expected(plan.size_unit)
    found = np.array([known[each] for each in given.ravel().tolist()]).reshape(-1, 2)
    return _Curves(*(each.reshape(given.shape) for each in found.T))


def draw_power(designs: Labelled, effects: ArrayLike | None, ax: Axes) -> Axes:
    _draw(designs, _grid(designs, effects), power_at, ax)
    ax.set(ylabel="Power", ylim=(0, 1.02))
    return ax


def draw_expected_size(designs: Labelled, effects: ArrayLike | None, ax: Axes) -> Axes:
    _draw(designs, _grid(designs, effects), expected_size_at, ax)
    plan = designs[0][1].plan
    is_plain = plan.description().counted == "patients"
    ax.set_ylabel(
        _SIZE_TITLES[plan.size_unit] if is_plain else f"Expected {plan.description().counted}"
    )
    return ax


def draw_with_rivals(design: SolvedComparison, effects: ArrayLike | None, ax: Axes) -> Axes:
    """Beside the plan's expected size, that of other boundaries, each at the size that it needs."""
    plan, labelled = design.plan, [("This design", design)]
    effects, own = _grid(labelled, effects), plan.planned_boundaries
    draw_expected_size(labelled, effects, ax)
    forecasts = [design.at_effect(float(effect))[1] for effect in effects]
    for index, (name, rival) in enumerate(design.rivals.items(), 1):
        sizes, t = [], rival.information
        for forecast in forecasts:
            most = forecast.amounts.get(plan.size_unit, [own.information_ratio])[-1]
            growth = rival.drift / own.drift
            stops = rival.bounds.stops_at_drift(t, float(forecast.means[-1]) * growth)
            sizes.append(stops.expected(most * growth**2 * t))
        ax.plot(effects, sizes, label=name, linewidth=0.8, **line(index))
    legend(ax, below=True)
    return ax


def _draw(
    designs: Labelled,
    grid: Floats,
    curve: Callable[[SolvedComparison, Floats], Floats],
    ax: Axes,
) -> None:
    for index, (name, design) in enumerate(designs):
        ax.plot(grid, curve(design, grid), label=literal(name), **line(index))
        effect = design.plan.figures().effect
        if isinstance(effect, float) and grid.min() <= effect <= grid.max():
            planned = np.array([effect])
            ax.plot(planned, curve(design, planned), **line(index, marked=True))
    for null in {null for _, design in designs for null in design.plan.description().nulls}:
        ax.axvline(null, color=GREY, linewidth=0.6, linestyle=":")
    ax.set_xlabel(literal(designs[0][1].plan.effect_label))
    legend(ax)


def _grid(designs: Labelled, effects: ArrayLike | None) -> Floats:
    """By default it has round numbers, such as a reader would ask about."""
    names = sorted({design.plan.description().effect for _, design in designs})
    if len(names) > 1:
        raise refusal("plot", f"cannot overlay effects of different kinds: {', '.join(names)}")
    if effects is not None:
        return np.asarray(effects, float)
    ends = [end for _, design in designs for end in _telling_effects(design.plan)]
    first, last = min(ends), max(ends)
    least = (last - first) / max(_MOST_POINTS[design.proposal.sides] for _, design in designs)
    unit = 10.0 ** math.floor(math.log10(least))
    step = next(unit * each for each in (1, 1.5, 2, 2.5, 4, 5, 10) if unit * each >= least)
    inner = step * np.arange(math.ceil(first / step), math.floor(last / step) + 1)
    return np.union1d([first, last], [float(f"{each:.12g}") for each in inner])


def _telling_effects(plan: Plotted) -> tuple[float, float]:
    """From the far side of the null to where power is all but 1."""
    reach = 1.3 * np.fmax(plan.boundaries.drift, plan.request.rule.critical_value + 2)
    first = -reach if plan.request.rule.sides == 2 else -0.4 * reach
    return plan.effect_for_axis(first), plan.effect_for_axis(reach)
