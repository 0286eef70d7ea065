"""The bounds that the arms share, with each arm's path; and the power for each aim."""

import numpy as np

from workbench.designs.arms.summary import ArmsRow, Sized
from workbench.designs.arms.tables import powers_by_label
from workbench.report.drawing import BLUE, GREY, VERMILION, Axes, legend, line, literal
from workbench.report.pictures import Picture


def boundaries(row: ArmsRow) -> Picture:
    seen, planned = row.monitoring, row.analytic.looks
    looks = seen or planned

    def draw(ax: Axes) -> Axes:
        t = looks.information
        efficacy, futility = np.array([looks.bounds.efficacy, looks.bounds.futility], float)
        ax.plot(t, efficacy, "o-", color=BLUE, linewidth=2.2, label="Efficacy bound")
        if row.design.sides == 2:
            ax.plot(t, -efficacy, "v-", color=BLUE, linewidth=1.2, label="Harm bound")
        if np.isfinite(futility).any():
            ax.plot(t, futility, "s--", color=VERMILION, linewidth=2.2, label="Futility bound")
        if seen:
            bounds = np.array([planned.bounds.efficacy, planned.bounds.futility], float).T
            ax.plot(planned.information, bounds, "x:", color=GREY, label=["As planned", "_"])
        for index, (name, arm) in enumerate(seen.arms.items() if seen else (), 2):
            ax.plot(t[: len(arm.z)], arm.z, label=literal(name), **line(index, marked=True))
        ax.axhline(0, color=GREY, linewidth=0.6, linestyle=":")
        ax.set(xlabel="Information fraction", ylabel="z", xlim=(0, 1.04 * max(t[-1], 1)))
        legend(ax, below=True)
        return ax

    return Picture("boundaries", "The stopping boundaries of every arm.", {"boundaries": draw})


def powers(sized: Sized) -> Picture:
    found = powers_by_label(sized)

    def draw(ax: Axes) -> Axes:
        arms = len(sized.arms)
        colours = [BLUE if place < arms else GREY for place in range(len(found))]
        ax.bar_label(
            ax.barh(range(len(found)), list(found.values()), color=colours), fmt="%.3f", padding=3
        )
        ax.set_yticks(range(len(found)), [literal(each, 30) for each in found])
        ax.set(xlabel="Power", xlim=(0, 1.08), ylim=(len(found) - 0.5, -0.5))
        return ax

    caption = "The chance of rejecting, under the assumed effects."
    return Picture("power", caption, {"power": draw}, height=1 + 0.35 * len(found))
