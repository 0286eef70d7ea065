"""Stopping boundaries, their regions, and the path of a running trial."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import Collection
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from workbench.designs import Design
from workbench.errors import quoted, refusal
from workbench.numerics import Floats
from workbench.planning.plan import Plan
from workbench.plots._style import BLUE, GREY, VERMILION, axes, legend
from workbench.result import Result

Style = Mapping[str, Any] | bool
_HIGHEST_SHOWN = 8.0  # An early bound far above this would flatten everything else.

_REGIONS = {
    "rejection": {
        "facecolor": "#b9d7ea",
        "edgecolor": "#7fb0d0",
        "hatch": "//",
        "label": "Reject the null",
    },
    "continuation": {"facecolor": "#f4f4f4", "edgecolor": "#dddddd", "label": "Continue"},
    "acceptance": {
        "facecolor": "#f6d3b9",
        "edgecolor": "#e0a273",
        "hatch": "..",
        "label": "Accept the null",
    },
}
_LINES = {
    "efficacy": {"color": BLUE, "marker": "o", "label": "Efficacy bound"},
    "futility": {"color": VERMILION, "marker": "s", "linestyle": "--", "label": "Futility bound"},
    "looks": {"color": GREY, "linewidth": 0.6, "linestyle": ":"},
    "fixed": {
        "color": "black",
        "linewidth": 0.9,
        "linestyle": "-.",
        "label": "One-look critical value",
    },
    "path": {"color": "black", "marker": "D", "linewidth": 1.8, "zorder": 4, "label": "The trial"},
}


def boundaries(
    source: Result | Design,
    ax: Axes | None = None,
    *,
    row: int = 0,
    x: Literal["size", "information", "look"] = "size",
    efficacy: Style = True,
    futility: Style = True,
    rejection: Style = True,
    continuation: Style = True,
    acceptance: Style = True,
    looks: Style = True,
    fixed: Style = True,
    path: Style = True,
) -> Axes:
    """Each element takes a mapping of matplotlib properties, or False to leave it out.

    A design with no size is drawn against information.
    """
    plan = (source if isinstance(source, Design) else source.design(row))._plan
    seen = None if isinstance(source, Design) else source._document["rows"][row].get("monitoring")
    ax, (places, title) = axes(ax), _places(plan, x)
    mirrors = (1, -1) if plan.request.rule.sides == 2 else (1,)
    upper, lower = plan.boundaries.bounds.efficacy, plan.boundaries.bounds.futility
    bottom, top = _limits(
        np.concatenate([upper, lower, seen["z"] if seen else [], [0]]), len(mirrors)
    )

    def draw(
        element: str, style: Style, across: Any, up: Any, is_first: bool = True, **also: Any
    ) -> None:
        if style is not False:
            own = normalize_kwargs({} if style is True else dict(style), Line2D)
            ax.plot(
                across, up, **_LINES[element] | also | own | ({} if is_first else {"label": "_"})
            )

    for side in mirrors:
        edges = _region_edges(upper, lower, 0.0 if len(mirrors) == 2 else bottom, top)
        regions = zip(
            _REGIONS.items(), (rejection, continuation, acceptance), edges, edges[1:], strict=False
        )
        for (_, look), style, high, low in regions:
            if (
                style is not False
                and len(places) > 1
                and (high > low)[: -1 if look is _REGIONS["acceptance"] else None].any()
            ):
                own = normalize_kwargs({} if style is True else dict(style), Collection)
                base = {
                    key: value
                    for key, value in look.items()
                    if not ("color" in own and key.endswith("color"))
                }
                ax.fill_between(
                    places,
                    side * low,
                    side * high,
                    **{"linewidth": 0} | base | own | ({} if side > 0 else {"label": "_"}),
                )
        draw("efficacy", efficacy, places, side * _gaps(upper), side > 0)
        if plan.boundaries.has_futility:
            draw("futility", futility, places, side * _gaps(lower), side > 0)
        draw(
            "fixed",
            fixed,
            [0, 1],
            [side * plan.request.rule.critical_value] * 2,
            side > 0,
            transform=ax.get_yaxis_transform(),
        )
    for place in places:
        draw("looks", looks, [place, place], [bottom, top])
    reach = places[-1]
    if seen:
        fractions = np.array(seen["information"])
        reached = np.arange(1.0, len(fractions) + 1) if x == "look" else fractions * places[-1]
        reach = max(reach, reached[-1])
        draw("path", path, reached, seen["z"])
        for side in mirrors if path is not False else ():
            used = side * np.array([seen["efficacy"], seen["futility"]], float).ravel()
            ax.plot(
                np.tile(reached, 2),
                used,
                "k_",
                markersize=14,
                label="Bounds as recomputed" if side > 0 else "_",
            )
    ax.set(
        xlabel=title, ylabel="z", ylim=(bottom, top), xlim=(0.8 if x == "look" else 0, 1.04 * reach)
    )
    if x == "look":
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend(ax, below=True)
    return ax


def _places(plan: Plan, x: str) -> tuple[Floats, str]:
    if x not in ("size", "information", "look"):
        raise refusal("x", f"{quoted(x)} must be size, information or look")
    if x == "look":
        return np.arange(1.0, plan.boundaries.looks + 1), "Look"
    if x == "information" or plan.size_unit == "information":
        return plan.boundaries.information, "Information fraction"
    return plan.alternative.amounts[
        plan.size_unit
    ], "Events" if plan.size_unit == "events" else "Patients"


def _limits(z: Floats, sides: int) -> tuple[float, float]:
    shown = np.clip(z[np.isfinite(z)], -_HIGHEST_SHOWN, _HIGHEST_SHOWN)
    top = float(np.abs(shown).max() if sides == 2 else shown.max()) + 0.8
    return -top if sides == 2 else float(shown.min()) - 0.8, top


def _region_edges(efficacy: Floats, futility: Floats, bottom: float, top: float) -> list[Floats]:
    """From the top down. Where a look has no bound, that region closes."""
    inner = [np.clip(each, bottom, top) for each in (efficacy, futility)]
    return [np.full(len(efficacy), top), *inner, np.full(len(efficacy), bottom)]


def _gaps(bounds: Floats) -> Floats:
    return np.where(np.isfinite(bounds), bounds, np.nan)
