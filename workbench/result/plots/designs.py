"""Plots of designs. Each is drawn by the home of its design or its endpoint."""

from collections.abc import Mapping, Sequence
from typing import Literal

from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from workbench.comparison import plots
from workbench.comparison.plots import Style
from workbench.comparison.rows import ComparisonRow
from workbench.comparison.solution import SolvedComparison
from workbench.core.errors import refusal
from workbench.core.plain import Keys
from workbench.questions import curves
from workbench.report.drawing import axes
from workbench.report.fonts import with_fonts
from workbench.report.formats import stated
from workbench.result.design import Design
from workbench.result.result import Result
from workbench.result.sweep_blocks import short_input_label

Designs = Result | Design | Sequence[Result | Design] | Mapping[str, Result | Design]


@with_fonts
def boundaries(
    source: Result | Design,
    ax: Axes | None = None,
    *,
    row: int = 0,
    x: Literal["size", "information", "look"] = "size",
    efficacy: Style = True,
    futility: Style = True,
    rejection: Style = True,
    continuation: Style = True,
    acceptance: Style = True,
    looks: Style = True,
    fixed: Style = True,
    path: Style = True,
) -> Axes:
    """Each element takes a mapping of matplotlib properties, or False to leave it out.

    The bounds are those in force: calibrated, or recomputed for a running trial. A design with no
    size is drawn against information.
    """
    styles = {
        "efficacy": efficacy,
        "futility": futility,
        "rejection": rejection,
        "continuation": continuation,
        "acceptance": acceptance,
        "looks": looks,
        "fixed": fixed,
        "path": path,
    }
    found = None if isinstance(source, Design) else source._row(row)
    own = found if isinstance(found, ComparisonRow) else None
    return plots.draw_boundaries(_solved(source, row).whole_plan, own, x, styles, ax)


@with_fonts
def power(designs: Designs, ax: Axes | None = None, *, effects: ArrayLike | None = None) -> Axes:
    """Power against the effect: a line per row of a result, or per entry of a list or mapping."""
    return curves.draw_power(_labelled(designs), effects, axes(ax))


@with_fonts
def expected_size(
    designs: Designs, ax: Axes | None = None, *, effects: ArrayLike | None = None
) -> Axes:
    """Expected size against the effect, with designs as in `power`.

    The result of one optimal design is drawn beside the fixed design and the usual families.
    """
    (_, first), *_ = solved = _labelled(designs)
    is_alone = isinstance(designs, Result) and not designs._parsed.swept
    if is_alone and first.rivals:
        return curves.draw_with_rivals(first, effects, axes(ax))
    return curves.draw_expected_size(solved, effects, axes(ax))


@with_fonts
def survival(source: Result | Design, ax: Axes | None = None, *, row: int = 0) -> Axes:
    """The arms' survival curves, as a survival scenario assumes them."""
    return _assumed("survival", _solved(source, row), ax)


@with_fonts
def hazard_ratio(source: Result | Design, ax: Axes | None = None, *, row: int = 0) -> Axes:
    """The hazard ratio that a survival scenario assumes."""
    return _assumed("hazard_ratio", _solved(source, row), ax)


def _assumed(panel: str, design: SolvedComparison, ax: Axes | None) -> Axes:
    for picture in design.plan.pictures():
        if panel in picture.panels:
            return picture.panels[panel](axes(ax))
    raise refusal("plot", "needs a scenario whose method is survival")


def _solved(source: Result | Design, row: int) -> SolvedComparison:
    return (source if isinstance(source, Design) else Design(source._solution(row)))._solution


def _labelled(designs: Designs) -> list[tuple[str, SolvedComparison]]:
    if isinstance(designs, Design):
        return [("", designs._solution)]
    if isinstance(designs, Sequence):
        designs = {f"Design {number}": each for number, each in enumerate(designs, 1)}
    if isinstance(designs, Mapping):
        return [
            (", ".join(filter(None, [str(name), inner])), plan)
            for name, each in designs.items()
            for inner, plan in _labelled(each)
        ]
    return [
        (_row_label(entry.inputs, designs._parsed.scenario), _solved(designs, index))
        for index, entry in enumerate(designs._parsed.entries)
        if entry.row
    ]


def _row_label(inputs: Keys, scenario: Keys) -> str:
    first, *others = inputs.values() or [""]
    if isinstance(first, str) and not others:
        return first
    return ", ".join(
        f"{short_input_label(key, scenario)} {stated(value)}" for key, value in inputs.items()
    )
