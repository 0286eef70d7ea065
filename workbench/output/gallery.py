"""The plots that suit a result, as PNG images."""

import io
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workbench import plots
from workbench.designs.single.tables import is_sequential, lacks_formula
from workbench.errors import ScenarioError
from workbench.notices import notify
from workbench.plots._curves import survival_values
from workbench.result import Result

if TYPE_CHECKING:
    from workbench.trial_data.analysis import Analysis

_MOST_OVERLAID = 8
_MOST_SWEPT = 5000


class Picture(NamedTuple):
    name: str
    caption: str
    png: bytes
    values: list[dict[str, float]] | None = None


def of_result(result: Result) -> Iterator[Picture]:
    scenario, rows = result._document["scenario"], result._document["rows"]
    solved = [row for row in rows if "error" not in row]
    if "sweep" not in scenario:
        yield from _of_row(result, rows[0])
    elif len(rows) <= _MOST_SWEPT:
        yield from _picture("sweep", "The sweep.", partial(plots.sweep, result))
    # Curves over the effect compare designs, so they mean little where the endpoint is swept.
    comparable = all(key.startswith("design.") for key in scenario.get("sweep", ()))
    has_one_effect = not any(isinstance(row["analytic"]["effect"], list | dict) for row in solved)
    by_formula = not any(lacks_formula(row) or "calibration" in row for row in solved)
    if comparable and has_one_effect and by_formula and len(solved) <= _MOST_OVERLAID:
        yield from _picture(
            "power",
            "Power against the true effect, by formula; a dot marks the design.",
            partial(plots.power, result),
        )
        if any(map(is_sequential, solved)):
            yield from _picture(
                "expected-size",
                "Expected size against the true effect, by formula.",
                partial(plots.expected_size, result),
            )


def _of_row(result: Result, row: dict[str, Any]) -> Iterator[Picture]:
    if is_sequential(row) or "monitoring" in row:
        yield from _picture(
            "boundaries",
            "Stopping boundaries. The trial can stop only at the looks.",
            partial(plots.boundaries, result),
        )
    if row["method"].get("name") == "survival":
        design = result.design()
        columns = survival_values(design._plan)
        values = [
            dict(zip(columns, map(float, each), strict=True))
            for each in zip(*columns.values(), strict=True)
        ]
        panels = partial(plots.survival, design), partial(plots.hazard_ratio, design)
        for picture in _picture(
            "survival", "Survival and the hazard ratio, as assumed.", *panels, height=3.4
        ):
            yield picture._replace(values=values)
    if "sample_size" in row:
        yield from _picture("search", "The sample-size search.", partial(plots.search, result))
    if "checks" in row:
        caption = "Simulation against the formula, with 99% intervals."
        yield from _picture(
            "checks", caption, partial(plots.checks, result), height=1.3 + 0.42 * len(row["checks"])
        )


def of_analysis(analysis: "Analysis") -> Iterator[Picture]:
    yield from _picture(
        "kaplan-meier", "Kaplan–Meier curves.", partial(plots.kaplan_meier, analysis), height=5
    )
    yield from _picture(
        "rmst",
        "The difference in restricted mean survival time.",
        partial(plots.rmst_difference, analysis),
    )


def _picture(
    name: str, caption: str, *panels: Callable[[Axes], Axes], height: float = 4.4
) -> Iterator[Picture]:
    """A plot that cannot be drawn must not cost the run its figures."""
    figure, png = Figure(figsize=(7, height), layout="constrained"), io.BytesIO()
    try:
        for panel, ax in zip(
            panels, figure.subplots(1, len(panels), squeeze=False)[0], strict=True
        ):
            panel(ax)
    except ScenarioError as error:
        notify(f"warning: there is no {name} plot: {error}")
        return
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # A user's text may be in any script.
        figure.savefig(png, format="png", dpi=140, metadata={"Software": None})
    yield Picture(name, caption, png.getvalue())
