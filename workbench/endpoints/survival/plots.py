"""The curves that a survival scenario implies: by stratum, and after any cure and switching."""

from functools import partial

import numpy as np

from workbench.core.numerics import Floats
from workbench.endpoints.survival.assumptions import Assumptions
from workbench.endpoints.survival.population import Population, Stratum
from workbench.report.drawing import GREY, Axes, legend, line, literal
from workbench.report.formats import label
from workbench.report.pictures import Picture

_ARMS = ("control", "experimental")
_MOST_NAMED = 7  # strata, each in a colour of its own


def assumed_curves(endpoint: Assumptions, end: float) -> Picture:
    population, unit = endpoint.population, endpoint.time_unit
    strata, axis = population.strata, literal(f"Time since entry{f' ({unit})' if unit else ''}")
    time = _times(population, min(end, max(each.max_follow_up for each in strata)))
    caption = "Survival and the hazard ratio, as assumed."
    if not all(each.has_stated_ratio for each in strata):
        caption = "Survival and the hazard ratio that result in the arms as randomised."
    panels = {
        "survival": partial(_survival, strata, time, axis),
        "hazard_ratio": partial(_hazard_ratio, strata, time, axis, endpoint.margin),
    }
    height = 3.4 if len(strata) == 1 else 4.2
    return Picture("survival", caption, panels, height, values=_values(strata, time))


def _times(population: Population, end: float) -> Floats:
    """An even grid, and every time at which a hazard changes."""
    grid = [float(f"{each:.12g}") for each in np.linspace(0, end, 101)]
    changes = np.concatenate([arm.own.uncured.rates.starts for arm in population.arms])
    return np.union1d(grid, changes[changes < end])


def _courses(stratum: Stratum, time: Floats) -> Floats:
    """As [arm, survival or density, time]. A Weibull hazard has no value at 0 itself."""
    return np.array([arm.course(np.maximum(time, 1e-17 * time[-1])) for arm in stratum.arms])


def _ratio_of(courses: Floats) -> Floats:
    """NaN where the control arm has no events."""
    with np.errstate(divide="ignore", invalid="ignore"):
        hazards = courses[:, 1] / courses[:, 0]
        return np.where(hazards[0] > 0, hazards[1] / hazards[0], np.nan)


def _ratio_in(stratum: Stratum, time: Floats) -> Floats:
    if stratum.has_stated_ratio:
        return stratum.hazard_ratio.at(time)
    return _ratio_of(_courses(stratum, time))


def _values(strata: tuple[Stratum, ...], time: Floats) -> dict[str, Floats]:
    """Of the whole trial, and then of each stratum."""

    def columns(prefix: str, courses: Floats, ratio: Floats) -> dict[str, Floats]:
        curves = {f"{prefix}{name}_survival": courses[arm, 0] for arm, name in enumerate(_ARMS)}
        return curves | {f"{prefix}hazard_ratio": ratio}

    courses = [_courses(each, time) for each in strata]
    if len(strata) == 1:
        return {"time": time} | columns("", courses[0], _ratio_in(strata[0], time))
    mixed = np.average(courses, axis=0, weights=[each.share for each in strata])
    values = {"time": time} | columns("", mixed, _ratio_of(mixed))
    for stratum, own in zip(strata, courses, strict=True):
        values |= columns(f"{stratum.name}.", own, _ratio_in(stratum, time))
    return values


def _survival(strata: tuple[Stratum, ...], time: Floats, axis: str, ax: Axes) -> Axes:
    """Dashes tell the arms apart; so does colour, unless there are strata to tell apart."""
    for index, stratum in enumerate(strata):
        courses = _courses(stratum, time)
        for arm, name in enumerate(_ARMS):
            style = line(1 - arm, zorder=3 - arm, label=label(name))
            if len(strata) > 1:
                style |= {
                    "color": line(index)["color"],
                    "label": _name(stratum, strata) if arm else "_",
                }
            ax.plot(time, courses[arm, 0], **style)
            if stratum.arms[arm].switches:
                unswitched = stratum.arms[arm].own.survival(time)
                ax.plot(time, unswitched, color=style["color"], linewidth=0.8, linestyle=":")
    if len(strata) > 1:
        for arm, name in enumerate(_ARMS):
            ax.plot([], [], label=label(name), **line(1 - arm, color=GREY))
    if any(arm.switches for stratum in strata for arm in stratum.arms):
        ax.plot([], [], color=GREY, linewidth=0.8, linestyle=":", label="If nobody switched")
    ax.set(xlabel=axis, ylabel="Survival", ylim=(0, 1.02), xlim=(0, time[-1]))
    legend(ax, below=len(strata) > 1, width=45)
    return ax


def _hazard_ratio(
    strata: tuple[Stratum, ...], time: Floats, axis: str, margin: float, ax: Axes
) -> Axes:
    highest = margin
    for index, stratum in enumerate(strata):
        style = line(index, linewidth=1.5, label=_name(stratum, strata))
        # Each time is drawn from both sides, so that a step is upright.
        both_sides = np.sort(np.append(time[:-1], time[1:] * (1 - 1e-9)))
        ratios = _ratio_in(stratum, both_sides)
        ax.plot(both_sides, ratios, **style)
        highest = np.nanmax([highest, *ratios])
    ax.axhline(margin, color=GREY, linewidth=0.8, linestyle=":", label="Null hypothesis")
    legend(ax, below=len(strata) > 1, width=45)
    top = min(1.3 * highest, 20 * margin)
    ax.set(xlabel=axis, ylabel="Hazard ratio", xlim=(0, time[-1]), ylim=(0, top))
    return ax


def _name(stratum: Stratum, strata: tuple[Stratum, ...]) -> str:
    """A leading underscore keeps a line out of the legend."""
    return literal(stratum.name, 30) if 1 < len(strata) <= _MOST_NAMED else "_"
