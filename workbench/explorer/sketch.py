"""A picture's lines as values, for a chart in the browser.

A panel draws on a `Sketch` as it would on matplotlib's axes, so no kind of design has a second
way to draw itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn, cast

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.errors import ScenarioError
from workbench.core.numerics import Floats
from workbench.report.drawing import BLUE, Axes
from workbench.report.pictures import Picture

_DASHES = {"--": (4, 2), "-.": (6, 2, 1, 2), ":": (1, 2), "-": ()}


@dataclass(frozen=True)
class Stroke:
    label: str  # empty, to be left out of the legend
    colour: str
    dashes: Sequence[float] = ()


@dataclass(frozen=True)
class Line:
    stroke: Stroke
    x: Floats
    y: Floats
    is_joined: bool
    is_marked: bool


@dataclass(frozen=True)
class Rule:
    """A line across the whole chart."""

    stroke: Stroke
    axis: str
    at: float


@dataclass(frozen=True)
class Region:
    stroke: Stroke
    x: Floats
    low: Floats
    high: Floats


@dataclass
class Chart:
    name: str
    caption: str
    xlabel: str = ""
    ylabel: str = ""
    xlim: Sequence[float | None] = (None, None)
    ylim: Sequence[float | None] = (None, None)
    ticks: Sequence[str] = ()  # at 0, 1, 2 and so on, if the values have names
    lines: list[Line] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    regions: list[Region] = field(default_factory=list)


class _NotOfLines(Exception):
    """The panel has bars, boxes or text."""


def charts_of(picture: Picture) -> list[Chart] | None:
    """One for each panel; None if the picture has to be drawn."""
    charts = [Chart(name, picture.caption) for name in picture.panels]
    try:
        for chart, panel in zip(charts, picture.panels.values(), strict=True):
            panel(cast(Axes, Sketch(chart)))
    except (_NotOfLines, ScenarioError):
        return None
    return charts


class Sketch:
    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self.spines: dict[str, object] = {}

    def __getattr__(self, name: str) -> NoReturn:
        raise _NotOfLines(name)

    def plot(self, x: ArrayLike, y: ArrayLike, form: str = "", **style: Any) -> None:
        """`form` is a marker and a line style, as in "s--"."""
        xs, ys = np.atleast_1d(np.asarray(x, float), np.asarray(y, float))
        if ys.ndim == 2:
            for column, name in zip(ys.T, style.pop("label"), strict=True):
                self.plot(xs, column, form, label=name, **style)
            return
        dashes = form if form in _DASHES else form[1:]
        if form:
            style = {"linestyle": dashes or "none", "marker": form.removesuffix(dashes), **style}
        is_joined, is_marked = style.get("linestyle") != "none", bool(style.get("marker"))
        is_straight = len(xs) == 2 and not is_marked
        if is_straight and xs[0] == xs[1]:
            self.axvline(xs[0], **style)
        elif is_straight and ys[0] == ys[1]:
            self.axhline(ys[0], **style)
        else:
            order = np.argsort(xs, kind="stable")
            line = Line(_stroke(style), xs[order], ys[order], is_joined, is_marked)
            self._chart.lines.append(line)

    def axvline(self, x: float, **style: Any) -> None:
        self._chart.rules.append(Rule(_stroke(style), "x", float(x)))

    def axhline(self, y: float, **style: Any) -> None:
        self._chart.rules.append(Rule(_stroke(style), "y", float(y)))

    def fill_between(self, x: ArrayLike, y1: ArrayLike, y2: ArrayLike = 0, **style: Any) -> None:
        self._chart.regions.append(Region(_stroke(style), *np.broadcast_arrays(x, y1, y2)))

    def axvspan(self, first: float, last: float, **style: Any) -> None:
        """A region with no lower or upper edge runs to the chart's."""
        self.fill_between([first, last], np.nan, np.nan, **style)

    def set(self, **settings: Any) -> None:
        for name, value in settings.items():
            if name not in ("xlabel", "ylabel", "xlim", "ylim"):
                raise _NotOfLines(name)
            setattr(self._chart, name, _as_typed(value) if isinstance(value, str) else value)

    def set_xlabel(self, text: str) -> None:
        self.set(xlabel=text)

    def set_ylabel(self, text: str) -> None:
        self.set(ylabel=text)

    def set_xticks(self, places: range, names: Sequence[str], **_: object) -> None:
        self._chart.ticks = [_as_typed(each) for each in names]

    # The browser lays out its own legend, grid and fonts.

    def get_legend_handles_labels(self) -> tuple[list[object], list[str]]:
        return [], []

    def findobj(self, kind: type) -> list[object]:
        return []

    def locator_params(self, **_: object) -> None:
        return None

    grid = locator_params


def _stroke(style: dict[str, Any]) -> Stroke:
    name, dashes = str(style.get("label", "")), style.get("linestyle", "-")
    return Stroke(
        "" if name.startswith("_") else _as_typed(name),
        style.get("facecolor") or style.get("color") or BLUE,
        dashes[1] if isinstance(dashes, tuple) else _DASHES.get(dashes, ()),
    )


def _as_typed(text: str) -> str:
    """Undoes `drawing.literal`."""
    return text.replace(r"\$", "$").strip()
