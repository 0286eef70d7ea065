"""A real trial: its Kaplan–Meier curves, and the RMST difference over time."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from workbench.core.numerics import critical_value
from workbench.endpoints.survival.statistics.kaplan_meier import kaplan_meier as estimate_curves
from workbench.report.drawing import BLUE, GREY, VERMILION, axes, legend, line, literal
from workbench.report.formats import percent

if TYPE_CHECKING:
    from workbench.trial_data.analysis import Analysis

_MOST_STEPS = 2000
_MOST_CENSORING_MARKS = 500


def kaplan_meier(analysis: "Analysis", ax: Axes | None = None) -> Axes:
    """Both arms' curves, with the numbers at risk under the axis."""
    ax, trial, read = axes(ax), analysis._trial, analysis._findings.description
    end = float(trial.time.max()) or 1.0
    ax.set(
        xlabel=literal(read.time),
        ylabel="Survival",
        xlim=(0, 1.02 * end),
        ylim=(0, 1.02),
    )
    ticks = [tick for tick in ax.get_xticks() if 0 <= tick <= end]

    def below(text: str, across: float, lines_down: int, is_label: bool = False) -> None:
        ax.annotate(
            text,
            (across, 0),
            (-22 * is_label, -48 - 13 * lines_down),
            ("data", "axes fraction"),
            "offset points",
            ha="right" if is_label else "center",
            fontsize="small",
            annotation_clip=False,
        )

    below("At risk", 0, 0, is_label=True)
    values = {"control": read.control.value, "experimental": read.experimental.value}
    for arm, (name, value) in enumerate(values.items()):
        own = trial.experimental == arm
        times = np.unique(np.append(trial.time[own], 0))
        times = times[np.unique(np.linspace(0, len(times) - 1, _MOST_STEPS).round().astype(int))]
        curve = estimate_curves(trial.tables, times[None]).survival.value[0, arm]
        style = line(1 - arm)
        ax.step(
            np.append(0, times),
            np.append(1, curve),
            where="post",
            label=literal(f"{value} ({name})"),
            **style,
        )
        censored = np.isin(times, trial.time[own & ~trial.event])
        if censored.sum() <= _MOST_CENSORING_MARKS:
            ax.plot(
                times[censored],
                curve[censored],
                "|",
                color=style["color"],
                markersize=5,
                markeredgewidth=0.6,
            )
        below(literal(value, 18), 0, arm + 1, is_label=True)
        for tick in ticks:
            below(str((trial.time[own] >= tick).sum()), tick, arm + 1)
    legend(ax)
    return ax


def rmst_difference(analysis: "Analysis", ax: Axes | None = None) -> Axes:
    """Experimental minus control over the horizons, with a pointwise band."""
    ax, trial, findings = axes(ax), analysis._trial, analysis._findings
    horizons = np.linspace(0, max(trial.follow_up, findings.combined.time or 0), 201)
    rmst = estimate_curves(trial.tables, horizons[None]).rmst
    difference = rmst.difference[0]
    margin = critical_value(1 - findings.level, 2) * np.sqrt(rmst.difference_variance[0])
    band = f"{percent(findings.level)} pointwise interval"
    ax.fill_between(
        horizons, difference - margin, difference + margin, color="#cfe3f0", linewidth=0, label=band
    )
    ax.axhline(0, color=GREY, linewidth=0.8, linestyle=":")
    ax.plot(horizons, difference, color=BLUE, label="Experimental minus control")
    if findings.combined.time is not None:
        ax.axvline(
            findings.combined.time,
            color=VERMILION,
            linestyle="--",
            linewidth=1,
            label="Largest z of the combined test",
        )
    ax.set(xlabel=literal(f"Horizon ({findings.description.time})"), ylabel="RMST difference")
    legend(ax)
    return ax
