"""How a trial's size and bounds were found, where the formula's would not do."""

from collections.abc import Iterator

from workbench.comparison.restated import Calibration, OtherNulls, Repair
from workbench.comparison.rows import Row
from workbench.report.blocks import Block, Heading, Paragraph, table
from workbench.report.formats import (
    chance,
    count,
    fixed,
    in_prose,
    label,
    look_numbers,
    sentence_case,
    series,
)
from workbench.simulation.tables import search_blocks


def repair_line(repair: Repair) -> Iterator[Block]:
    """All that is said of the formula's trial."""
    if not (before := repair.before):
        return
    rates = f"a real power of {fixed(before.power)} and a type I error of {chance(before.alpha)}"
    if repair.moved_bounds or (before.n, before.events) != (repair.n, repair.events):
        yield Paragraph(f"Repaired. The formula's trial, of {size_in_words(repair)}, had {rates}.")
    else:
        yield Paragraph(f"The formula's trial needed no repair: it had {rates}.")


def size_in_words(repair: Repair) -> str:
    """Before it."""
    assert repair.before
    amounts = {"patients": repair.before.n, "events": repair.before.events}
    return series([f"{count(each)} {unit}" for unit, each in amounts.items() if each])


def tuning_blocks(row: Row) -> Iterator[Block]:
    if row.sample_size and row.verification:
        yield from search_blocks(row.sample_size, row.verification.simulated.level)
    if row.calibration:
        yield from _calibration(row, row.calibration)
    if row.repair and row.repair.nuisance:
        yield from _other_nulls(row.repair.nuisance)


def _calibration(row: Row, calibration: Calibration) -> Iterator[Block]:
    trials, titles = calibration.replicates, row.method.test_titles
    how = f"on {trials:,} other null trials" if trials else "by enumeration"
    own = {titles[key]: each for key, each in calibration.tests.items() if key in titles}
    if not own or (row.restated and len(own) == 1):  # Its table of boundaries has them.
        yield Paragraph(f"The efficacy bounds were calibrated {how}.")
        return
    yield Heading(f"Efficacy bounds calibrated {how}")
    columns = {"Look": look_numbers(calibration.primary.efficacy)}
    for title, bounds in own.items():
        name = sentence_case(title or "calibrated")
        columns[f"{name} z"] = [fixed(each) for each in bounds.efficacy]
        columns[f"{name} p"] = [chance(each) for each in bounds.efficacy_p]
    yield table(columns)


def _other_nulls(others: OtherNulls) -> Iterator[Block]:
    yield Heading(f"The type I error at another {label(others.key).lower()}")
    yield table(
        {
            label(others.key): [in_prose(float(each)) for each in others.values],
            "Type I error": [chance(each) for each in others.alpha],
        }
    )
