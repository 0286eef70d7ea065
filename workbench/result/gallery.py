"""The pictures that suit a result."""

from collections.abc import Iterator
from functools import partial

from workbench.comparison.rows import ComparisonRow, Row
from workbench.questions import assurance
from workbench.report.pictures import Picture
from workbench.result import truths
from workbench.result.plots.designs import expected_size, power
from workbench.result.plots.simulation import checks_picture, search
from workbench.result.plots.sweep import sweep
from workbench.result.result import Result
from workbench.study import solved

_MOST_OVERLAID = 8
_MOST_SWEPT = 5000


def of_result(result: Result) -> Iterator[Picture]:
    found = result._parsed
    if not found.swept:
        yield from result._solution(0).pictures(found.rows[0])
        if found.rows[0].what_if:
            yield truths.side_by_side(found.rows[0])
        if not found.rows[0].is_tuned:
            yield from assurance.pictures(result._solution(0), solved)
        yield from _of_simulation(result, found.rows[0])
    elif len(found.entries) <= _MOST_SWEPT:
        caption = "The main result of each row of the sweep."
        yield Picture("sweep", caption, {"sweep": partial(sweep, result)})
    # Curves over the effect compare designs, so they mean little where the endpoint is swept.
    overlaid = [row for row in found.rows if isinstance(row, ComparisonRow) and _has_curves(row)]
    is_of_designs = all(key.startswith("design.") for key in found.swept)
    if is_of_designs and len(overlaid) == len(found.rows) <= _MOST_OVERLAID:
        caption = "Power against the true effect, by formula; a dot marks the design."
        yield Picture("power", caption, {"power": partial(power, result)})
        if any(row.is_sequential for row in overlaid):
            caption = "Expected size against the true effect, by formula."
            yield Picture(
                "expected-size", caption, {"expected_size": partial(expected_size, result)}
            )


def _has_curves(row: ComparisonRow) -> bool:
    has_one_effect = isinstance(row.analytic.effect, int | float)
    return has_one_effect and not (row.lacks_formula or row.calibration or row.repair)


def _of_simulation(result: Result, row: Row) -> Iterator[Picture]:
    if row.sample_size:
        yield Picture("search", "The sample-size search.", {"search": partial(search, result)})
    if row.verification:
        yield checks_picture(row.verification.checks)
