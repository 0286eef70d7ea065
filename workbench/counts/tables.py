"""An exact design in tables and in words. Its bounds are counts."""

from collections.abc import Iterator
from dataclasses import dataclass

from workbench.comparison.protocol.rule import bayesian_sentences
from workbench.comparison.rows import ComparisonRow
from workbench.comparison.tables.bounds import boundary_names
from workbench.comparison.tables.design import count_columns, counts_from_to
from workbench.comparison.tables.monitoring import (
    HEADING,
    NOMINAL_AND_REPEATED,
    outlook,
    repeated_intervals,
)
from workbench.core.plain import optional
from workbench.counts.monitoring import CountMonitoring
from workbench.report.blocks import Block, Detail, Facts, Heading, Paragraph, Part, table
from workbench.report.formats import chance, count, measure, sentence_case, series


@dataclass(frozen=True, kw_only=True)
class CountRow(ComparisonRow):
    monitoring: CountMonitoring | None = optional()


def design_blocks(row: CountRow) -> Iterator[Part]:
    assert row.exact
    method, looks = row.method, row.analytic.looks
    columns = count_columns(row.exact.looks, sentence_case(method.counted))
    columns["Nominal p"] = [chance(each) for each in looks.bounds.efficacy_p]
    columns[f"Observed {method.scale}"] = [measure(each) for each in looks.efficacy_effect]
    heading = Heading(f"Boundaries, as counts of {method.count_of}", pictures=["boundaries"])
    bounds: list[Block] = [heading, table(columns)]
    if row.is_sequential:
        bounds.append(Paragraph(f"Bounds: {boundary_names(row.design)}."))
    yield from [Detail(bounds)] if row.monitoring else bounds


def monitoring_blocks(row: CountRow) -> Iterator[Block]:
    if not (seen := row.monitoring):
        return
    columns = count_columns(seen.looks, sentence_case(row.method.counted))
    columns[sentence_case(row.method.count_of)] = [count(each) for each in seen.count]
    columns["Nominal p"] = [chance(each) for each in seen.nominal_p]
    yield HEADING
    yield table(columns)
    yield from repeated_intervals(seen, row.method)
    yield Paragraph(NOMINAL_AND_REPEATED)
    yield Facts(list(outlook(row, seen, "adjusted")))
    if seen.adjusted:
        words = "The adjusted p-value and its interval are exact, by the stage-wise ordering."
        yield Paragraph(words)


def rule_in_words(row: ComparisonRow) -> Iterator[str]:
    assert row.exact
    looks, analytic, rejecting = row.exact.looks, row.analytic, []
    yield from bayesian_sentences(row)
    for words, counts in (("at least", looks.reject_at_least), ("at most", looks.reject_at_most)):
        pairs = zip(counts, looks.n, strict=True)
        if listed := [f"{each} of {n}" for each, n in pairs if each is not None]:
            rejecting.append(f"{words} {series(listed)}")
    if limits := ", or ".join(rejecting):
        yield f"The null hypothesis is rejected if the number of {row.method.count_of} is {limits}."
    interims = zip(looks.futility_from, looks.futility_to, looks.n[:-1], strict=False)
    if futile := [
        f"{counts_from_to(low, high, n)} of {n}" for low, high, n in interims if low is not None
    ]:
        stops = "stops" if row.design.binding else "may stop"
        yield f"The trial {stops} for futility if it is {series(futile)}."
    stable = analytic.n_stable or analytic.events_stable
    if stable and stable > (analytic.events or analytic.n or 0):
        yield (
            "Exact power does not rise steadily with the size, but it reaches the target at every"
            f" size from {stable:,} to {2 * stable:,}."
        )
