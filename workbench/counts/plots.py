"""An exact design's bounds as counts, and the sawtooth of its power."""

from dataclasses import astuple
from functools import partial
from typing import Any

import numpy as np

from workbench.comparison.rows import ComparisonRow
from workbench.counts.monitoring import CountMonitoring
from workbench.counts.plan import ExactPlan
from workbench.counts.solving import powers_by_size
from workbench.report.drawing import BLUE, GREY, VERMILION, Axes, legend
from workbench.report.formats import sentence_case
from workbench.report.pictures import Picture

_MOST_SIZES = 120


def counts_picture(row: ComparisonRow) -> Picture:
    caption = "The counts that stop the trial. It can stop only at the looks."
    return Picture("boundaries", caption, {"counts": partial(_counts, row)})


def sawtooth_picture(plan: ExactPlan) -> Picture:
    caption = "Exact power does not rise with every step in size."
    return Picture("sawtooth", caption, {"sawtooth": partial(_sawtooth, plan)})


def _counts(row: ComparisonRow, ax: Axes) -> Axes:
    """The bounds in force: those of the looks taken, and then those planned for later."""
    assert row.exact
    seen = row.monitoring if isinstance(row.monitoring, CountMonitoring) else None
    looks, method = np.array(astuple(row.exact.looks), float), row.method
    if seen:
        is_ahead = (looks[0] > seen.looks.n[-1]) & (seen.decision == "continue")
        looks = np.hstack([np.array(astuple(seen.looks), float), looks[:, is_ahead]])
    n, least, most, first, last = looks
    thick: dict[str, Any] = {"linewidth": 7, "capstyle": "projecting"}
    ax.vlines([*n, *n], [*least, *(0 * n)], [*n, *most], color=BLUE, label="Reject", **thick)
    ax.vlines(n, first, last, color=VERMILION, alpha=0.45, label="Accept", **thick)
    ax.vlines(n, 0, n, color=GREY, linewidth=0.6, linestyle=":")
    inner_ends = np.where(first > 0, first, np.nan), np.where(last < n, last, np.nan)
    for columns, align, shift in (((least, most), "left", 7), (inner_ends, "right", -7)):
        for size, count in zip([*n, *n], np.concatenate(columns), strict=True):
            if np.isfinite(count):
                beside: dict[str, Any] = {"xytext": (shift, 0), "textcoords": "offset points"}
                ax.annotate(f"{count:.0f}", (size, count), ha=align, va="center", **beside)
    if seen:
        ax.plot(seen.looks.n, seen.count, "D-", color="black", zorder=4, label="The trial")
    shown = np.concatenate([least, most, *inner_ends, seen.count if seen else [], [1]])
    ax.set(xlabel=sentence_case(method.counted), ylabel=sentence_case(method.count_of))
    ax.set(xlim=(0, 1.08 * n[-1]), ylim=(-0.5, min(1.4 * np.nanmax(shown) + 1, n[-1] + 0.5)))
    ax.locator_params(integer=True)
    legend(ax, below=True)
    return ax


def _sawtooth(plan: ExactPlan, ax: Axes) -> Axes:
    smallest, stable = plan.sizes.most, plan.sizes.stable or plan.sizes.most
    margin = min(max(stable - smallest, smallest // 5, 5), _MOST_SIZES // 2)
    powers = powers_by_size(plan, range(max(smallest - margin, 1), stable + margin + 1))
    ax.axhline(plan.limits.power, color=GREY, linewidth=0.8, linestyle=":")
    ax.plot(list(powers), list(powers.values()), ".-", color=BLUE, linewidth=0.8, markersize=4)
    ax.plot(smallest, powers[smallest], "D", color=VERMILION, label=f"Smallest: {smallest}")
    if plan.sizes.stable:
        label = f"Holds from {stable}"
        ax.plot(
            stable, powers[stable], "s", color="black", fillstyle="none", markersize=10, label=label
        )
    ax.set(xlabel=sentence_case(plan.description().counted), ylabel="Exact power")
    ax.locator_params(axis="x", integer=True)
    legend(ax)
    return ax
