"""The curves that a survival scenario assumes."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from workbench.endpoints.survival.model import TrialModel
from workbench.numerics import Floats
from workbench.report.blocks import label
from workbench.report.drawing import GREY, legend, line
from workbench.report.pictures import Picture

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def assumed_curves(model: TrialModel, end: float, margin: float) -> Picture:
    values = _values(model, end)
    panels = {
        "survival": partial(_survival, values),
        "hazard_ratio": partial(_hazard_ratio, values, margin),
    }
    caption = "Survival and the hazard ratio, as assumed."
    return Picture("survival", caption, panels, height=3.4, values=values)


def _values(model: TrialModel, end: float) -> dict[str, Floats]:
    """On an even grid, and at every time where a hazard changes."""
    control, experimental = model.arms
    grid = [float(f"{each:.12g}") for each in np.linspace(0, end, 101)]
    changes = experimental.hazard.starts
    time = np.union1d(grid, changes[changes < end])
    return {
        "time": time,
        "control_survival": control.survival(time),
        "experimental_survival": experimental.survival(time),
        "hazard_ratio": model.hazard_ratio.at(time),
    }


def _survival(values: Mapping[str, Floats], ax: "Axes") -> "Axes":
    time = values["time"]
    for index, arm in enumerate(("control", "experimental")):
        ax.plot(
            time, values[f"{arm}_survival"], label=label(arm), zorder=3 - index, **line(1 - index)
        )
    ax.set(xlabel="Time since entry", ylabel="Survival", ylim=(0, 1.02), xlim=(0, time[-1]))
    legend(ax)
    return ax


def _hazard_ratio(values: Mapping[str, Floats], margin: float, ax: "Axes") -> "Axes":
    time, ratios = values["time"], values["hazard_ratio"][:-1]
    ax.stairs(ratios, time, baseline=None, linewidth=1.5, **line(0))
    ax.axhline(margin, color=GREY, linewidth=0.8, linestyle=":", label="Null hypothesis")
    legend(ax)
    highest = 1.3 * max(ratios.max(), margin)
    ax.set(xlabel="Time since entry", ylabel="Hazard ratio", xlim=(0, time[-1]), ylim=(0, highest))
    return ax
