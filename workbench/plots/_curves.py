"""Curves of a design: power and expected size over the effect, and survival over time."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from workbench.endpoints.formula.plan import FormulaPlan
from workbench.endpoints.plan import Plan
from workbench.endpoints.survival.plan import SurvivalPlan
from workbench.errors import refusal
from workbench.numerics import Floats
from workbench.report.blocks import label, stated
from workbench.report.drawing import GREY, axes, legend, line, literal, plan_of
from workbench.result import Result
from workbench.solved import Design

Designs = Result | Design | Sequence[Result | Design] | Mapping[str, Result | Design]
_POINTS = 61
_SIZE_TITLES = {
    "n": "Expected patients",
    "events": "Expected events",
    "information": "Expected information (one look = 1)",
}


def power(designs: Designs, ax: Axes | None = None, *, effects: ArrayLike | None = None) -> Axes:
    """Power against the effect: a line per row of a result, or per entry of a list or mapping."""
    ax = _over_effects(_labelled(designs), axes(ax), effects, Design.power_at)
    ax.set(ylabel="Power", ylim=(0, 1.02))
    return ax


def expected_size(
    designs: Designs, ax: Axes | None = None, *, effects: ArrayLike | None = None
) -> Axes:
    """Expected size against the effect, with designs as in `power`."""
    labelled = _labelled(designs)
    ax = _over_effects(labelled, axes(ax), effects, Design.expected_size_at)
    ax.set_ylabel(_SIZE_TITLES[labelled[0][1]._plan.size_unit])
    return ax


def survival(source: Result | Design, ax: Axes | None = None, *, row: int = 0) -> Axes:
    """The arms' survival curves, as a survival scenario assumes them."""
    ax, values = axes(ax), survival_values(plan_of(source, row))
    for index, arm in enumerate(("control", "experimental")):
        ax.plot(
            values["time"],
            values[f"{arm}_survival"],
            label=label(arm),
            zorder=3 - index,
            **line(1 - index),
        )
    ax.set(
        xlabel="Time since entry", ylabel="Survival", ylim=(0, 1.02), xlim=(0, values["time"][-1])
    )
    legend(ax)
    return ax


def hazard_ratio(source: Result | Design, ax: Axes | None = None, *, row: int = 0) -> Axes:
    """The hazard ratio that a survival scenario assumes."""
    ax, plan = axes(ax), plan_of(source, row)
    values = survival_values(plan)
    ax.stairs(values["hazard_ratio"][:-1], values["time"], baseline=None, linewidth=1.5, **line(0))
    null = plan.description()["null"]
    ax.axhline(null, color=GREY, linewidth=0.8, linestyle=":", label="Null hypothesis")
    legend(ax)
    highest = 1.3 * max(values["hazard_ratio"][:-1].max(), null)
    ax.set(
        xlabel="Time since entry",
        ylabel="Hazard ratio",
        xlim=(0, values["time"][-1]),
        ylim=(0, highest),
    )
    return ax


def survival_values(plan: Plan) -> dict[str, Floats]:
    """On an even grid, and at every time where a hazard changes."""
    if not isinstance(plan, SurvivalPlan):
        raise refusal("plot", "needs a scenario whose method is survival")
    model, end = plan.outline.model, float(plan.figures()["duration"])
    control, experimental = model.arms
    changes = experimental.hazard.starts
    time = np.union1d(
        [float(f"{each:.12g}") for each in np.linspace(0, end, 101)], changes[changes < end]
    )
    return {
        "time": time,
        "control_survival": control.survival(time),
        "experimental_survival": experimental.survival(time),
        "hazard_ratio": model.hazard_ratio.at(time),
    }


def _labelled(designs: Designs) -> list[tuple[str, Design]]:
    if isinstance(designs, Design):
        return [("", designs)]
    if isinstance(designs, Sequence):
        designs = {f"Design {number}": each for number, each in enumerate(designs, 1)}
    if isinstance(designs, Mapping):
        return [
            (", ".join(filter(None, [str(name), inner])), design)
            for name, each in designs.items()
            for inner, design in _labelled(each)
        ]
    rows = designs._document["rows"]
    return [
        (_row_label(row["inputs"]), designs.design(index))
        for index, row in enumerate(rows)
        if "error" not in row
    ]


def _row_label(inputs: Mapping[str, Any]) -> str:
    return ", ".join(
        value
        if isinstance(value, str) and len(inputs) == 1
        else f"{key.rpartition('.')[2]} {stated(value)}"
        for key, value in inputs.items()
    )


def _over_effects(
    designs: list[tuple[str, Design]],
    ax: Axes,
    effects: ArrayLike | None,
    curve: Callable[[Design, Floats], Floats],
) -> Axes:
    plans = [design._plan for _, design in designs]
    names = {plan.description()["effect"] for plan in plans}
    if len(names) > 1:
        raise refusal(
            "plot", f"cannot overlay effects of different kinds: {', '.join(sorted(names))}"
        )
    ends = [end for plan in plans for end in _telling_effects(plan)]
    grid = (
        np.linspace(min(ends), max(ends), _POINTS)
        if effects is None
        else np.asarray(effects, float)
    )
    for index, (name, design) in enumerate(designs):
        ax.plot(grid, curve(design, grid), label=literal(name), **line(index))
        if isinstance(design.effect, float) and grid.min() <= design.effect <= grid.max():
            planned = np.array([design.effect])
            ax.plot(planned, curve(design, planned), **line(index, marked=True))
    for null in {plan.description()["null"] for plan in plans}:
        ax.axvline(null, color=GREY, linewidth=0.6, linestyle=":")
    ax.set_xlabel(literal(label(names.pop())) + " (constant)" * isinstance(plans[0], SurvivalPlan))
    legend(ax)
    return ax


def _telling_effects(plan: Plan) -> tuple[float, float]:
    """From the far side of the null to where power is all but 1."""
    reach = 1.3 * max(plan.boundaries.drift, plan.request.rule.critical_value + 2)
    first = -reach if plan.request.rule.sides == 2 else -0.4 * reach
    if isinstance(plan, SurvivalPlan):
        allocation = plan.request.allocation
        se = (
            plan.orientation
            * (1 + allocation)
            / np.sqrt(allocation * plan.alternative.amounts["events"][-1])
        )
        low, high = (
            plan.endpoint.margin * float(np.exp(np.clip(z * se, -3, 3))) for z in (first, reach)
        )
        return low, high
    if not isinstance(plan, FormulaPlan):
        return first, reach
    endpoint, step = plan.formula.endpoint, plan.effect_at(0.5, 1.0)
    per_z = 2 * endpoint.distance(plan.effect if step is None else step)
    furthest = np.inf if endpoint.method.scale == "difference" else 3.0
    low, high = (
        endpoint.at_distance(float(np.clip(z * per_z, -furthest, furthest))) for z in (first, reach)
    )
    return low, high
