"""What simulation says of one comparison."""

from collections.abc import Iterator

from workbench.comparison.rows import Calibration, ComparisonRow
from workbench.report.blocks import Block, Detail, Heading, Paragraph, Part, table
from workbench.report.formats import chance, fixed, look_numbers, measure, percent, sentence_case
from workbench.simulation.results import Verification
from workbench.simulation.tables import check_blocks, search_blocks, with_interval


def found_by_simulation(row: ComparisonRow) -> Iterator[Block]:
    if row.sample_size and row.verification:
        yield from search_blocks(row.sample_size, row.verification.simulated.level)
    if row.calibration:
        yield from _calibration(row, row.calibration)


def simulation_blocks(row: ComparisonRow) -> Iterator[Part]:
    if not row.verification:
        return
    yield from check_blocks(row.verification)
    if row.truth:
        yield Paragraph(
            "The alternative is simulated with the true values, and the formula is the design's."
        )
    yield Detail([Heading("Simulated figures"), _simulated(row, row.verification)])


def _calibration(row: ComparisonRow, calibration: Calibration) -> Iterator[Block]:
    trials, planned = calibration.replicates, row.analytic.looks.bounds.efficacy
    how = f"on {trials:,} other null trials" if trials else "by enumeration"
    yield Heading(f"Efficacy bounds calibrated {how}", pictures=["boundaries"])
    columns = {"Look": look_numbers(planned), "Planned z": [fixed(each) for each in planned]}
    for key, bounds in calibration.tests.items():
        name = sentence_case(row.method.test_titles[key] or "calibrated")
        columns[f"{name} z"] = [fixed(each) for each in bounds.efficacy]
        columns[f"{name} p"] = [chance(each) for each in bounds.efficacy_p]
    yield table(columns)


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
