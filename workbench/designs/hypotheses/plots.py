"""The graph, and what each hypothesis gains from the alpha that it may receive."""

from collections.abc import Sequence

import numpy as np

from workbench.designs.hypotheses.graph import Graph
from workbench.designs.hypotheses.summary import StrategyRow
from workbench.report.drawing import BLUE, GREY, Axes, legend, line, literal
from workbench.report.pictures import Picture

_BEND = 0.16  # of an edge's length, so that the edges there and back lie apart


def graph(names: Sequence[str], passing: Graph) -> Picture:
    def draw(ax: Axes) -> Axes:
        turn = np.pi if len(names) == 2 else np.pi * (0.5 + 1 / len(names))
        angles = turn - 2 * np.pi * np.arange(len(names)) / len(names)
        places = np.column_stack([1.5 * np.cos(angles), np.sin(angles)])
        box = {"boxstyle": "round,pad=0.6", "facecolor": "#e3f0f8", "edgecolor": BLUE}
        nodes = [
            ax.text(x, y, f"{literal(name, 24)}\nα = {level:g}", ha="center", va="center", bbox=box)
            for name, level, (x, y) in zip(names, passing.levels, places, strict=True)
        ]
        for source, target in zip(*np.nonzero(passing.passes), strict=True):
            start, end = places[source], places[target]
            arrow = {
                "arrowstyle": "-|>",
                "color": GREY,
                "connectionstyle": f"arc3,rad={_BEND}",
                "patchA": nodes[source].get_bbox_patch(),
                "patchB": nodes[target].get_bbox_patch(),
            }
            ax.annotate("", end, start, arrowprops=arrow, zorder=4)
            # A third of the way along the curve, where crossing edges keep their labels apart.
            bulge = _BEND * np.array([end[1] - start[1], start[0] - end[0]])
            x, y = start + (end - start) / 3 + 4 / 9 * bulge
            label = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
            ax.text(
                x,
                y,
                f"{passing.passes[source, target]:.4g}",
                ha="center",
                va="center",
                bbox=label,
                zorder=5,
            )
        height = 0.55 if len(names) <= 2 else 1.3
        ax.set(xlim=(-2.1, 2.1), ylim=(-height, height), aspect="equal")
        ax.set_axis_off()
        return ax

    caption = (
        "The level of each hypothesis at the start, and the shares that it passes on if rejected."
    )
    return Picture("graph", caption, {"graph": draw}, height=2.0 if len(names) <= 2 else 4.4)


def power_by_level(row: StrategyRow) -> Picture:
    def draw(ax: Axes) -> Axes:
        for index, (name, tested) in enumerate(row.hypotheses.items()):
            alphas, powers = zip(*((each.alpha, each.power) for each in tested.levels), strict=True)
            ax.plot(alphas, powers, label=literal(name), **line(index, marked=True))
        ax.set(xlabel="Level held", ylabel="Power", xlim=(0, None))
        legend(ax)
        return ax

    return Picture(
        "power", "The power of each hypothesis at each level that it can hold.", {"power": draw}
    )
