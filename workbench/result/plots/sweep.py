"""A figure of a sweep against one of its keys, with a line for each value of the others."""

import numpy as np
from matplotlib.axes import Axes

from workbench.core.errors import quoted, refusal, suggestion
from workbench.keys.names import matching
from workbench.report.drawing import axes, legend, line, literal
from workbench.report.fonts import with_fonts
from workbench.report.formats import stated
from workbench.result.result import Result
from workbench.result.sweep_blocks import input_label, layout_of, short_input_label

_MOST_IN_LEGEND = 16


@with_fonts
def sweep(
    result: Result, ax: Axes | None = None, *, x: str | None = None, y: str | None = None
) -> Axes:
    """`x` is a swept key, by default the numeric one with the most values.

    `y` is a dotted result key, by default what was solved for.
    """
    scenario, rows, keys = result._parsed.scenario, result._parsed.entries, result._parsed.swept
    if not keys:
        raise refusal("plot", "needs a sweep, and this result has none")
    levels = {key: list(dict.fromkeys(stated(row.inputs[key]) for row in rows)) for key in keys}
    numeric = {key for key in keys if all(type(row.inputs[key]) in (int, float) for row in rows)}
    x = x or max(keys, key=lambda key: (len(levels[key]) > 1, key in numeric, len(levels[key])))
    x = str(matching(x, keys))
    if x not in keys:
        raise refusal("x", f"{quoted(x)} is not swept; {suggestion(x, keys)}")
    layout = layout_of(result._parsed)
    labels = {key: short_input_label(key, scenario) for key in keys}
    title, figures = (y, {"": y}) if y else (layout.axis, layout.lines)
    lines: dict[str, list[tuple[float, float]]] = {}
    for row in rows:
        others = [
            f"{labels[key]} {stated(row.inputs[key])}"
            for key in keys
            if key != x and len(levels[key]) > 1
        ]
        place = row.inputs[x] if x in numeric else levels[x].index(stated(row.inputs[x]))
        for name, key in figures.items():
            value = row.value_at(key)
            point = place, value if isinstance(value, int | float) else np.nan
            lines.setdefault(", ".join(filter(None, [name, *others])), []).append(point)
    if all(np.isnan(value) for points in lines.values() for _, value in points):
        raise refusal("y", f"{quoted(title)} is not a number in any row")
    ax = axes(ax)
    for index, (name, points) in enumerate(lines.items()):
        style = line(index, marked=len(points) <= 30 or x not in numeric)
        if x not in numeric:  # The markers of one value stand side by side.
            style.update(linestyle="none", markersize=7 if len(lines) <= 8 else 4)
            aside = (index - (len(lines) - 1) / 2) * min(0.12, 0.7 / len(lines))
            points = [(place + aside, value) for place, value in points]
        elif "marker" in style:  # Open, and of different sizes, they show through each other.
            style.update(markerfacecolor="none", markersize=5 + 2 * (index % 4))
        ax.plot(*zip(*sorted(points), strict=True), label=literal(name), **style)
    ax.set(xlabel=literal(input_label(x, scenario)), ylabel=literal(title))
    ax.grid(axis="y", color="#e8e8e8")
    if x not in numeric:
        ax.set(xlim=(-0.5, len(levels[x]) - 0.5))
        for place in range(1, len(levels[x]), 2):
            ax.axvspan(place - 0.5, place + 0.5, color="#f0f0f0", linewidth=0, zorder=0)
        is_long = sum(map(len, levels[x])) > 60
        ax.set_xticks(
            range(len(levels[x])),
            [literal(each, 30) for each in levels[x]],
            rotation=25 if is_long else 0,
            ha="right" if is_long else "center",
        )
    elif all(isinstance(row.inputs[x], int) for row in rows):
        ax.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])
    if len(lines) <= _MOST_IN_LEGEND:
        legend(ax)
    return ax
