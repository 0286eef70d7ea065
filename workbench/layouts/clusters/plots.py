"""The layout, and how the power follows the count, the size and the ICC."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from workbench.core.errors import passing_over_refusals
from workbench.layouts.clusters.enrolment import Choices, Enrolment
from workbench.layouts.clusters.words import PowerOf, spread_of, with_spread
from workbench.report.drawing import BLUE, Axes, legend, line
from workbench.report.pictures import Picture

_POINTS = 40
_CONTROL = "#d9d9d9"


def layout(enrolment: Enrolment) -> Picture:
    keys = enrolment.model.keys
    treated = keys.treated
    labels = [f"{enrolment.control:,} clusters"] * len(treated)
    if keys.is_parallel:
        labels[1] = f"{enrolment.experimental:,} clusters"
    if keys.only:
        labels[0] = f"{enrolment.by_arm[0]:,} patients"

    def draw(ax: Axes) -> Axes:
        for value, name, colour in ((0, "Control", _CONTROL), (1, "Treatment", BLUE)):
            rows, periods = np.nonzero(treated == value)
            ax.barh(rows, 0.94, 0.9, left=periods + 0.53, color=colour, label=name)
        ax.set_yticks(range(len(treated)), labels)
        ax.set_xticks(np.arange(1, treated.shape[1] + 1, -(-treated.shape[1] // 20)))
        ax.set(xlabel="Period", ylim=(len(treated) - 0.5, -0.5), xlim=(0.5, treated.shape[1] + 0.5))
        ax.grid(False)
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
        return ax

    caption = "The treatment of each sequence of clusters, by period. A gap has no data."
    return Picture("layout", caption, {"layout": draw}, height=min(1.4 + 0.35 * len(treated), 9))


def power_curves(choices: Choices, designed: Enrolment, power_of: PowerOf) -> Picture:
    steps = _around(designed.analysed[1 if designed.model.keys.only else 0])
    by_count = [choices.with_analysed(each, designed.size) for each in steps]
    by_size = [replace(designed, size=each) for each in _around(designed.size)]
    key, value = spread_of(designed.model.keys)
    name = "ICC" if key == "icc" else "Between-cluster CV"

    def draw(trials: list[Enrolment], across: str, title: str, ax: Axes) -> Axes:
        for index, factor in enumerate((1, 0.5, 2) if value else (1,)):
            varied = [with_spread(each, factor) for each in trials]
            points = np.array(list(_powers(varied, across, power_of))).reshape(-1, 2)
            ax.plot(
                *points.T, label=f"{name} {spread_of(varied[0].model.keys)[1]:.3g}", **line(index)
            )
        ax.plot(getattr(designed, across), power_of(designed), "o", color="black")
        ax.set(xlabel=title, ylabel="Power", ylim=(0, 1))
        legend(ax)
        return ax

    panels = {
        "count": partial(draw, by_count, "count", "Clusters"),
        "size": partial(draw, by_size, "size", "Patients in a cluster"),
    }
    caption = (
        "Power by formula, against the count and the size of the clusters; a dot marks the design."
    )
    return Picture("clusters", caption, panels, height=3.6)


def _around(designed: float) -> list[int]:
    return sorted({max(round(each), 1) for each in np.linspace(0.2, 2.2, _POINTS + 1) * designed})


def _powers(
    trials: Iterable[Enrolment], across: str, power_of: PowerOf
) -> Iterator[tuple[float, float]]:
    for each in trials:
        with passing_over_refusals():  # too few clusters for the looks
            if each.can_be_tested:
                yield getattr(each, across), power_of(each)
