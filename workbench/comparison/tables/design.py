"""What the formula says of one comparison."""

from collections.abc import Callable, Iterator
from functools import partial

from workbench.comparison.enumeration import CountLooks, Exact
from workbench.comparison.rows import ComparisonRow
from workbench.comparison.tables.bounds import boundary_blocks, one_look_rule
from workbench.contracts.description import Expected
from workbench.report.blocks import Block, Detail, Facts, Heading, Paragraph, Part, table
from workbench.report.formats import (
    NOTHING,
    chance,
    count,
    counts,
    fixed,
    look_numbers,
    measure,
    sentence_case,
)


def design_blocks(row: ComparisonRow) -> Iterator[Part]:
    rule: list[Part] = []
    if row.is_sequential:
        rule = list(boundary_blocks(row))
    elif row.restated or not row.lacks_formula:
        rule = [Heading("When to reject"), Paragraph(one_look_rule(row))]
    is_superseded = (row.is_tuned and not row.restated) or (row.monitoring and row.is_sequential)
    yield from [Detail(rule)] if is_superseded else rule
    if row.exact:
        yield from _exact(row, row.exact)


def formula_details(row: ComparisonRow, planned_power: float) -> Detail:
    analytic = row.analytic
    strata = [_strata(row)] if analytic.strata else []
    stopping = list(_stopping(row)) if row.is_sequential and not row.has_moved_bounds else []
    if row.restated:
        return Detail([*([Heading("Strata")] if strata else []), *strata, *stopping])
    name = row.power_label + (", before calibration" if row.calibration else "")
    pairs = [("Patients", count(analytic.n))] if analytic.n else []
    pairs += [(name, fixed(analytic.power))]
    if analytic.event_probability:
        pairs.append(("Chance of an event, per patient", chance(analytic.event_probability)))
    if row.is_sequential:
        pairs.append(("Information ratio", fixed(analytic.information_ratio)))
        needs = {"patients": analytic.n_fixed, row.method.event_word.lower(): analytic.events_fixed}
        if sizes := ", ".join(f"{count(each)} {unit}" for unit, each in needs.items() if each):
            power = fixed(planned_power, 2)
            pairs.append(("One look would need", f"{sizes}, for a power of {power}"))
    heading = Heading("Power and size, by formula", pictures=["power", "sawtooth"])
    return Detail([heading, Facts(pairs), *strata, *stopping])


def count_columns(looks: CountLooks, size: str) -> dict[str, list[str]]:
    return {
        "Look": look_numbers(looks.n),
        size: [count(each) for each in looks.n],
        "Reject with at least": [count(each) for each in looks.reject_at_least],
        "Reject with at most": [count(each) for each in looks.reject_at_most],
        "Accept with": list(map(counts_from_to, looks.futility_from, looks.futility_to, looks.n)),
    }


def counts_from_to(low: int | None, high: int | None, n: int) -> str:
    if low is None or low == high:
        return NOTHING if low is None else str(low)
    if low == 0:
        return f"at most {high}"
    return f"at least {low}" if high == n else f"{low} to {high}"


def _strata(row: ComparisonRow) -> Block:
    strata = row.analytic.strata
    columns = {
        "Stratum": list(strata),
        "Patients": counts([each.n for each in strata.values()], row.design.rounding),
        "Expected events": [fixed(each.events, 1) for each in strata.values()],
    }
    return table(columns, text=["Stratum"])


def _stopping(row: ComparisonRow) -> Iterator[Block]:
    looks = row.analytic.looks
    columns = {
        "Look": look_numbers(looks.information),
        "Alpha spent": [chance(each) for each in looks.alpha_spent],
        "Beta spent": [chance(each) for each in looks.beta_spent],
    }
    for hypothesis, stops in row.analytic.stopping.items():
        columns[f"Reject, {hypothesis.upper()}"] = [fixed(each) for each in stops.efficacy]
        columns[f"Accept, {hypothesis.upper()}"] = [fixed(each) for each in stops.futility]
    yield Heading("Error spent so far, and the chance of stopping at each look")
    yield table(columns)
    if row.design.families[1].name != "none" and not row.design.binding:
        words = "The type I error ignores nonbinding futility; the chances of stopping obey it."
        yield Paragraph(words)
    yield Heading("Expected size", pictures=["expected-size"])
    yield _expected(row)


def _expected(row: ComparisonRow) -> Block:
    analytic, as_size = row.analytic, partial(fixed, decimals=2)
    amounts: list[tuple[str, Callable[[float | None], str], Expected | None]] = [
        (sentence_case(row.method.counted), as_size, analytic.expected_n),
        (row.method.event_word, as_size, analytic.expected_events),
        ("Duration", measure, analytic.expected_duration),
        ("Information (one look = 1)", fixed, analytic.expected_information),
    ]
    lines = [(name, *map(shown, (of.h0, of.h1, of.max))) for name, shown, of in amounts if of]
    headers = "Expected", "Null (H0)", "Alternative (H1)", "Worst case"
    return table(dict(zip(headers, zip(*lines, strict=True), strict=True)), text=["Expected"])


def _exact(row: ComparisonRow, exact: Exact) -> Iterator[Block]:
    bounds = "calibrated bounds" if row.calibration else "bounds"
    nominal = row.design.alpha if row.restated else row.analytic.alpha
    yield Heading(f"Exact figures, and the {bounds} as counts of responders")
    pairs = [
        ("Type I error", f"{chance(exact.alpha)} (nominal {chance(nominal)})"),
        ("Power", fixed(exact.power)),
    ]
    if row.is_sequential:
        null, alternative = fixed(exact.expected_n.h0, 2), fixed(exact.expected_n.h1, 2)
        pairs.append(("Expected patients", f"{null} under H0, {alternative} under H1"))
    yield Facts(pairs)
    yield table(count_columns(exact.looks, row.method.size_header))
    if exact.no_variance_at_ends:
        yield Paragraph(
            "The table leaves out no responders and all responders. There the statistic has no"
            " variance: it counts as z = 0, and does not reject."
        )
