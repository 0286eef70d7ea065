"""What simulation says of one comparison."""

from collections.abc import Iterator

from workbench.comparison.rows import ComparisonRow, Row
from workbench.report.blocks import Block, Detail, Heading, Paragraph, Part, table
from workbench.report.formats import fixed, measure, percent
from workbench.simulation.results import Verification
from workbench.simulation.tables import check_blocks, with_interval


def simulation_blocks(row: ComparisonRow) -> Iterator[Part]:
    if not row.verification:
        return
    yield from checks_of(row, row.verification)
    yield Detail([Heading("Simulated figures"), _simulated(row, row.verification)])


def checks_of(row: Row, found: Verification) -> Iterator[Part]:
    yield from check_blocks(found, "Asked for" if row.restated else "Formula")
    if len(found.deciding) < len(found.checks):
        yield Paragraph("A figure marked * was not asked for, and is no part of the verdict.")
    if row.has_moved_bounds or row.repair:
        yield Detail([Paragraph("Times, expected sizes and other such figures are unchecked.")])
    if row.truth:
        yield Paragraph(
            "The alternative is simulated with the true values, and the formula is the design's."
        )


def _simulated(row: ComparisonRow, found: Verification) -> Block:
    cases = null, alternative = found.simulated.h0, found.simulated.h1
    lines = {}
    for key, title in row.method.test_titles.items():
        name = f"Rejects, {title}" if title else "Rejects"
        lines[name] = [with_interval(each.at(key, "reject")) for each in cases]
    if alternative.get("hazard_ratio") and null.get("hazard_ratio"):
        lines["Hazard ratio (Cox)"] = [
            with_interval(each.at("hazard_ratio"), fixed) for each in cases
        ]
    checked = {check.quantity for check in found.checks}
    for amount, words in (("n", "Patients"), ("events", "Events"), ("duration", "Duration")):
        key = f"expected_{amount}"
        if (mean := alternative.get(key)) and (mean.se or 0) > 1e-6 and f"{key}.h1" not in checked:
            lines[f"{words}, mean"] = [with_interval(each.at(key), measure) for each in cases]
    interval = f"With {percent(found.simulated.level)} intervals"
    under_null, under_alternative = zip(*lines.values(), strict=True)
    columns = {"Null (H0)": under_null, "Alternative (H1)": under_alternative}
    return table({interval: list(lines), **columns}, text=[interval])
