"""The pictures that suit a result, and their drawing as PNG images."""

import io
import warnings
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from workbench import plots
from workbench.core.errors import ScenarioError
from workbench.core.notices import notify
from workbench.report.blocks import Row, is_sequential
from workbench.report.drawing import axes
from workbench.report.fonts import with_fonts
from workbench.report.pictures import Picture
from workbench.result.result import Result

if TYPE_CHECKING:
    from workbench.trial_data.analysis import Analysis

_MOST_OVERLAID = 8
_MOST_SWEPT = 5000


def of_result(result: Result) -> Iterator[Picture]:
    scenario, rows = result._shown["scenario"], result._shown["rows"]
    if "sweep" not in scenario:
        yield from result._solution(0).pictures(rows[0])
        yield from _of_simulation(result, rows[0])
    elif len(rows) <= _MOST_SWEPT:
        yield Picture(
            "sweep",
            "The main result of each row of the sweep.",
            {"sweep": partial(plots.sweep, result)},
        )
    if _has_curves(result):
        caption = "Power against the true effect, by formula; a dot marks the design."
        yield Picture("power", caption, {"power": partial(plots.power, result)})
        if any(is_sequential(row) for row in rows if "error" not in row):
            caption = "Expected size against the true effect, by formula."
            panels = {"expected_size": partial(plots.expected_size, result)}
            yield Picture("expected-size", caption, panels)


def _has_curves(result: Result) -> bool:
    """Curves over the effect compare designs, so they mean little where the endpoint is swept."""
    swept, rows = result._shown["scenario"].get("sweep", ()), result._shown["rows"]
    solved = [index for index, row in enumerate(rows) if "error" not in row]
    if len(solved) > _MOST_OVERLAID or not all(key.startswith("design.") for key in swept):
        return False
    return all(result._solution(index).has_curves(rows[index]) for index in solved)


def _of_simulation(result: Result, row: Row) -> Iterator[Picture]:
    if "sample_size" in row:
        yield Picture(
            "search", "The sample-size search.", {"search": partial(plots.search, result)}
        )
    if "checks" in row:
        caption = "Simulation against the formula, with 99% intervals."
        panels = {"checks": partial(plots.checks, result)}
        yield Picture("checks", caption, panels, height=1.3 + 0.42 * len(row["checks"]))


def of_analysis(analysis: "Analysis") -> Iterator[Picture]:
    panels = {"kaplan_meier": partial(plots.kaplan_meier, analysis)}
    yield Picture("kaplan-meier", "Kaplan–Meier curves.", panels, height=5)
    panels = {"rmst_difference": partial(plots.rmst_difference, analysis)}
    yield Picture("rmst", "The difference in restricted mean survival time.", panels)


def drawn(picture: Picture) -> bytes | None:
    """A plot that cannot be drawn must not cost the run its figures."""
    figure, png = Figure(figsize=(7, picture.height), layout="constrained"), io.BytesIO()
    side_by_side = figure.subplots(1, len(picture.panels), squeeze=False)[0]
    try:
        for panel, ax in zip(picture.panels.values(), side_by_side, strict=True):
            with_fonts(panel)(axes(ax))
    except ScenarioError as error:
        notify(f"warning: there is no {picture.name} plot: {error}")
        return None
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `with_fonts` has said so once.
        figure.savefig(png, format="png", dpi=140, metadata={"Software": None})
    return png.getvalue()
