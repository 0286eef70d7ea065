"""The new size and the conditional power, against the interim result."""

from functools import partial

import numpy as np

from workbench.core.numerics import Floats
from workbench.designs.reestimation.plan import AdaptivePlan
from workbench.designs.reestimation.summary import AdaptiveRow
from workbench.report.drawing import Axes, legend, line
from workbench.report.pictures import Picture


def zone_picture(plan: AdaptivePlan, row: AdaptiveRow) -> Picture:
    rule, z1 = plan.adaptation, _interim_results(plan)
    sizes = rule.size(z1)
    values = {
        "z": z1,
        plan.planned.size_unit: plan.growing.size_at(sizes),
        "conditional_power_planned": rule.conditional_power(z1),
        "conditional_power": rule.conditional_power(z1, sizes),
    }
    seen = row.monitoring
    observed = seen.z[plan.planned.boundaries.looks - 2] if seen and seen.zone else None
    frame = partial(_frame, plan, z1, observed)

    def size(ax: Axes) -> Axes:
        ax.plot(z1, values[plan.planned.size_unit], **line(0))
        ax.set_ylabel("Events in all" if plan.planned.size_unit == "events" else "Patients in all")
        return frame(ax)

    def conditional_power(ax: Axes) -> Axes:
        ax.plot(z1, values["conditional_power"], label="At the new size", **line(0))
        ax.plot(z1, values["conditional_power_planned"], label="As planned", **line(1))
        ax.set(ylabel="Conditional power under the trend", ylim=(0, 1.02))
        legend(frame(ax))
        return ax

    caption = (
        "The new size and the conditional power, by the interim result of a trial that goes on."
    )
    panels = {"new_size": size, "conditional_power": conditional_power}
    return Picture("reestimation", caption, panels, values=values)


def _interim_results(plan: AdaptivePlan) -> Floats:
    """Between the interim bounds, with a point on either side of each corner."""
    rule, bounds = plan.adaptation, plan.planned.boundaries.bounds
    low = max(
        min(rule.z_at(0.01), rule.z_at(max(rule.promising[0], 1e-4)) - 0.3), bounds.futility[-2]
    )
    high = min(max(rule.z_at(0.995), low + 1), bounds.efficacy[-2])
    low = min(low, high - 0.5) if np.isinf(bounds.futility[-2]) else low
    corners = np.add.outer(rule.corners(), [-1e-9, 1e-9]).ravel()
    return np.union1d(np.linspace(low, high, 201), corners[(low < corners) & (corners < high)])


def _frame(plan: AdaptivePlan, z1: Floats, observed: float | None, ax: Axes) -> Axes:
    ends = np.clip(
        [plan.adaptation.z_at(each) for each in plan.adaptation.promising], z1[0], z1[-1]
    )
    ax.axvspan(*ends, color="#e8e8e8", label="Promising", zorder=0)
    if observed is not None:
        ax.axvline(observed, color="black", linewidth=1, linestyle=":", label="The trial")
    ax.set_xlabel("z at the interim look")
    return ax
