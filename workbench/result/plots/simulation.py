"""The sample-size search, and simulation against the formula."""

from collections.abc import Callable, Sequence
from functools import partial
from heapq import nlargest
from typing import TypeVar

import numpy as np
from matplotlib.axes import Axes

from workbench.core.errors import refusal
from workbench.core.numerics import normal_quantile
from workbench.report.drawing import BLUE, GREEN, GREY, ORANGE, VERMILION, axes, legend, literal
from workbench.report.fonts import with_fonts
from workbench.report.formats import measure
from workbench.report.pictures import Picture
from workbench.result.result import Result
from workbench.simulation.checks import Check

Part = TypeVar("Part")
_MOST_SHOWN = 16
_VERDICTS = {"agrees": (GREEN, "o"), "inconclusive": (ORANGE, "D"), "differs": (VERMILION, "X")}


def search(result: Result, ax: Axes | None = None, *, row: int = 0) -> Axes:
    """The probit of simulated power against √n, with the fitted line and the size found."""
    found = _needed(result, "a sample-size search", lambda: result._row(row).sample_size)
    ax = axes(ax)
    points = [each for each in found.points if 0 < each.power.estimate < 1]
    roots = np.sqrt([each.n for each in points])
    powers = [(each.power.lower, each.power.estimate, each.power.upper) for each in points]
    lower, probit, upper = np.vectorize(normal_quantile)(powers).T
    root, target = np.sqrt(found.n), normal_quantile(found.target)
    span = np.array([min(roots[0], root), max(roots[-1], root)])
    ax.axhline(target, color=GREY, linewidth=0.8, linestyle=":")
    ax.plot(
        span,
        found.intercept + found.slope * span,
        color="black",
        linewidth=1,
        label="Least-squares line",
    )
    ax.errorbar(
        roots,
        probit,
        [probit - lower, upper - probit],
        fmt="o",
        color=BLUE,
        capsize=3,
        label="Simulated",
    )
    ax.plot(root, target, "D", color=VERMILION, label=f"n = {found.n} for power {found.target:g}")
    ax.set(xlabel="√n", ylabel="Probit of power")
    top = ax.secondary_xaxis("top")
    top.set_ticks(roots, [str(each.n) for each in points], fontsize="small")
    top.set_xlabel("Patients")
    legend(ax)
    return ax


@with_fonts
def checks(result: Result, ax: Axes | None = None, *, row: int = 0) -> Axes:
    """Each simulated figure, with its 99% interval, against the band around the analytic one."""
    checked = _needed(result, "a simulation", lambda: result._row(row).verification).checks
    return _draw_checks(checked, axes(ax))


def checks_picture(checked: Sequence[Check]) -> Picture:
    """The table beside it has them all, so a long list keeps only those that matter most."""

    def urgency(place: int) -> tuple[bool, bool, float]:
        each = checked[place]
        miss = abs(each.simulated - each.analytic) / each.band
        return each.topic in ("error", "power"), each.verdict != "agrees", miss

    shown = [checked[each] for each in sorted(nlargest(_MOST_SHOWN, range(len(checked)), urgency))]
    caption = "Simulation against the formula, with 99% intervals."
    if len(shown) < len(checked):
        caption += f" Of {len(checked)} checks, these are the error rates and the furthest off."
    return Picture(
        "checks", caption, {"checks": partial(_draw_checks, shown)}, 1.2 + 0.2 * len(shown)
    )


def _draw_checks(checked: Sequence[Check], ax: Axes) -> Axes:
    figures = np.array([(each.lower, each.simulated, each.upper) for each in checked], float)
    analytic, bands = np.array([(each.analytic, each.band) for each in checked]).T[:, :, None]
    offsets = (figures - analytic) / bands
    ax.axvline(0, color=GREY, linewidth=0.8)
    for verdict, (colour, marker) in _VERDICTS.items():
        places = [place for place, check in enumerate(checked) if check.verdict == verdict]
        if places:
            lower, middle, upper = offsets[places].T
            ax.errorbar(
                middle,
                places,
                xerr=np.abs([middle - lower, upper - middle]),
                fmt=marker,
                color=colour,
                capsize=3,
                label=verdict,
            )
    places = list(range(len(checked)))
    ax.set_yticks(places, [literal(check.label, 40) for check in checked], fontsize="small")
    for place, check in enumerate(checked):
        words = f"{measure(check.simulated)} against {measure(check.analytic)}"
        ax.text(1.02, place, words, transform=ax.get_yaxis_transform(), va="center", size="small")
    ax.set(
        xlabel="Simulated minus formula, in units of the tolerance", ylim=(len(checked) - 0.5, -0.5)
    )
    left, right = ax.get_xlim()
    left, right = ax.set_xlim(min(left, -1.5), max(right, 1.5))
    starts = np.array([left if check.limit == "upper" else -1 for check in checked])
    ends = np.array([right if check.limit == "lower" else 1 for check in checked])
    ax.barh(
        range(len(checked)), ends - starts, 1, starts, color="#e8e8e8", label="Tolerance", zorder=0
    )
    ax.legend(frameon=False, fontsize="small", loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4)
    return ax


def _needed(result: object, what: str, part: Callable[[], Part | None]) -> Part:
    if not isinstance(result, Result):
        raise refusal("plot", f"needs {what}, and so a result from workbench.run")
    if (found := part()) is None:
        raise refusal("plot", f"needs {what}, and this result has none")
    return found
