"""Stopping boundaries, their regions, and the path of a running trial."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench.comparison.rows import ComparisonRow
from workbench.comparison.summary import ByLook
from workbench.contracts.plan import Plan
from workbench.core.errors import quoted, refusal
from workbench.core.numerics import Floats
from workbench.report.drawing import BLUE, GREY, VERMILION, Axes, axes, legend
from workbench.report.pictures import Picture
from workbench.sequential.crossing import Bounds

Style = Mapping[str, Any] | bool
_HIGHEST_SHOWN = 8.0  # An early bound far above this would flatten everything else.

_REGIONS: dict[str, dict[str, Any]] = {
    "rejection": {"facecolor": "#b9d7ea", "edgecolor": "#7fb0d0", "hatch": "//", "label": "Reject"},
    "continuation": {"facecolor": "#f0f0f0", "label": "Continue"},
    "acceptance": {
        "facecolor": "#f6d3b9",
        "edgecolor": "#e0a273",
        "hatch": "..",
        "label": "Accept",
    },
}
_LINES: dict[str, dict[str, Any]] = {
    "efficacy": {"color": BLUE, "marker": "o", "label": "Efficacy bound"},
    "futility": {"color": VERMILION, "marker": "s", "linestyle": "--", "label": "Futility bound"},
    "looks": {"color": GREY, "linewidth": 0.6, "linestyle": ":"},
    "fixed": {"color": "black", "linewidth": 0.9, "linestyle": "-.", "label": "Fixed design"},
    "path": {"color": "black", "marker": "D", "linewidth": 1.8, "zorder": 4, "label": "The trial"},
}


def boundaries_picture(plan: Plan, row: ComparisonRow) -> Picture:
    caption = "Stopping boundaries. The trial can stop only at the looks."
    return Picture(
        "boundaries", caption, {"boundaries": partial(draw_boundaries, plan, row, "size", {})}
    )


def draw_boundaries(
    plan: Plan, found: ComparisonRow | None, x: str, styles: Mapping[str, Style], ax: Axes | None
) -> Axes:
    """`found` is the design's result, if there is one, which may have other bounds in force."""
    places, title = _places(plan, x)
    bounds, seen = plan.boundaries.bounds, found.monitoring if found else None
    if seen:
        taken, ahead = seen.bounds, seen.outlook.ahead
        efficacy, futility = [*taken.efficacy, *ahead.efficacy], [*taken.futility, *ahead.futility]
        bounds = _listed(efficacy, futility, bounds.sides)
        fractions = np.array([*seen.information, *ahead.information])
        places = np.arange(1.0, len(fractions) + 1) if x == "look" else fractions * places[-1]
    elif found and found.calibration:
        moved = found.calibration.primary
        bounds = _listed(moved.efficacy, moved.futility, bounds.sides)
    z = seen.z if seen else []
    bottom, top = _limits([*bounds.efficacy, *bounds.futility, *z, 0], bounds.sides)
    left, right = 0.8 if x == "look" else 0.0, 1.04 * places[-1]

    canvas = _Canvas(axes(ax), styles, mirrors=(1, -1) if bounds.sides == 2 else (1,))
    floor = 0.0 if bounds.sides == 2 else bottom
    upper, lower = np.clip(bounds.efficacy, floor, top), np.clip(bounds.futility, floor, top)
    canvas.shade("rejection", places, upper, top)
    canvas.shade("continuation", places, lower, upper)
    canvas.draw("efficacy", places, bounds.efficacy)
    if plan.boundaries.has_futility:
        canvas.shade("acceptance", places, floor, lower)
        canvas.draw("futility", places, bounds.futility)
    for place in places:
        canvas.draw("looks", [place, place], [bottom, top], mirrored=False)
    if seen:
        canvas.draw("path", places[: len(z)], z, mirrored=False)
    canvas.draw("fixed", [left, right], [plan.request.rule.critical_value] * 2)
    canvas.ax.set(xlabel=title, ylabel="z", xlim=(left, right), ylim=(bottom, top))
    if x == "look":
        canvas.ax.locator_params(axis="x", integer=True)
    legend(canvas.ax, below=True)
    return canvas.ax


@dataclass(frozen=True)
class _Canvas:
    """Draws each element as the caller styled it; twice over, in a two-sided design."""

    ax: Axes
    styles: Mapping[str, Style]
    mirrors: tuple[int, ...]

    def draw(self, element: str, x: ArrayLike, z: ArrayLike, mirrored: bool = True) -> None:
        from matplotlib.lines import Line2D

        finite = np.where(np.isfinite(z), z, np.nan)
        for side, style in self._styled(element, _LINES[element], Line2D)[: 2 if mirrored else 1]:
            self.ax.plot(x, side * finite, **style)

    def shade(self, element: str, x: Floats, low: Floats | float, high: Floats | float) -> None:
        from matplotlib.collections import Collection

        for side, style in self._styled(element, {"linewidth": 0} | _REGIONS[element], Collection):
            if len(x) > 1:
                self.ax.fill_between(x, side * low, side * high, **style)

    def _styled(
        self, element: str, usual: dict[str, Any], kind: Any
    ) -> list[tuple[int, dict[str, Any]]]:
        from matplotlib.cbook import normalize_kwargs

        given = self.styles.get(element, True)
        if given is False:
            return []
        own = {} if given is True else normalize_kwargs(dict(given), kind)
        style = {key: usual[key] for key in usual if not ("color" in own and "color" in key)} | own
        return [(side, style if side > 0 else style | {"label": "_"}) for side in self.mirrors]


def _listed(efficacy: ByLook, futility: ByLook, sides: int) -> Bounds:
    upper = [np.inf if z is None else z for z in efficacy]
    return Bounds(np.array(upper), np.array([-np.inf if z is None else z for z in futility]), sides)


def _places(plan: Plan, x: str) -> tuple[Floats, str]:
    if x not in ("size", "information", "look"):
        raise refusal("x", f"{quoted(x)} must be size, information or look")
    if x == "look":
        return np.arange(1.0, plan.boundaries.looks + 1), "Look"
    if x == "information" or plan.size_unit == "information":
        return plan.boundaries.information, "Information fraction"
    title = "Events" if plan.size_unit == "events" else "Patients"
    return plan.alternative.amounts[plan.size_unit], title


def _limits(z: list[float], sides: int) -> tuple[float, float]:
    shown = np.clip([each for each in z if np.isfinite(each)], -_HIGHEST_SHOWN, _HIGHEST_SHOWN)
    top = float(np.abs(shown).max() if sides == 2 else shown.max()) + 0.8
    return -top if sides == 2 else float(shown.min()) - 0.8, top
