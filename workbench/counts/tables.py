"""An exact design in tables and in words. Its bounds are counts."""

from collections.abc import Iterator

from workbench.comparison.tables.bounds import boundary_names
from workbench.comparison.tables.design import count_columns, counts_from_to
from workbench.comparison.tables.monitoring import (
    HEADING,
    NOMINAL_AND_REPEATED,
    outlook_facts,
    repeated_intervals,
)
from workbench.report.blocks import (
    Block,
    Detail,
    Heading,
    Paragraph,
    Part,
    Row,
    is_sequential,
    table,
)
from workbench.report.formats import chance, count, measure, sentence_case, series


def design_blocks(design: Row, row: Row) -> Iterator[Part]:
    method, looks = row["method"], row["analytic"]["looks"]
    columns = count_columns(row["exact"]["looks"], sentence_case(method["counted"]))
    columns["Nominal p"] = [chance(each) for each in looks["efficacy_p"]]
    columns[f"Observed {method['scale']}"] = [measure(each) for each in looks["efficacy_effect"]]
    bounds: list[Block] = [
        Heading(f"Boundaries, as counts of {method['count_of']}", pictures=["boundaries"]),
        table(columns),
    ]
    if is_sequential(row):
        bounds.append(Paragraph(f"Bounds: {boundary_names(design)}."))
    yield from [Detail(bounds)] if "monitoring" in row else bounds


def monitoring_blocks(design: Row, row: Row) -> Iterator[Block]:
    seen, method = row["monitoring"], row["method"]
    columns = count_columns(seen["looks"], sentence_case(method["counted"]))
    columns[sentence_case(method["count_of"])] = [count(each) for each in seen["count"]]
    columns["Nominal p"] = [chance(each) for each in seen["nominal_p"]]
    yield HEADING
    yield table(columns)
    yield from repeated_intervals(row)
    yield Paragraph(NOMINAL_AND_REPEATED)
    yield outlook_facts(design, row, estimate="adjusted")
    if "p" in seen:
        yield Paragraph(
            "The adjusted p-value and its interval are exact, by the stage-wise ordering."
        )


def rule_in_words(design: Row, row: Row) -> Iterator[str]:
    looks, what = row["exact"]["looks"], row["method"]["count_of"]

    def listed(counts: list[int | None]) -> str:
        return series(
            [
                f"{each} of {n}"
                for each, n in zip(counts, looks["n"], strict=False)
                if each is not None
            ]
        )

    rejecting = [
        f"{words} {listed(looks[key])}"
        for key, words in (("reject_at_least", "at least"), ("reject_at_most", "at most"))
        if any(each is not None for each in looks[key])
    ]
    if rejecting:
        limits = ", or ".join(rejecting)
        yield f"The null hypothesis is rejected if the number of {what} is {limits}."
    interims = zip(looks["futility_from"], looks["futility_to"], looks["n"][:-1], strict=False)
    if futile := [
        f"{counts_from_to(low, high, n)} of {n}" for low, high, n in interims if low is not None
    ]:
        stops = "stops" if design["binding"] else "may stop"
        yield f"The trial {stops} for futility if it is {series(futile)}."
    stable = row["analytic"].get("n_stable") or row["analytic"].get("events_stable")
    if stable and stable > (row["analytic"].get("events") or row["analytic"]["n"]):
        yield (
            "Exact power does not rise steadily with the size, but it reaches the target at every"
            f" size from {stable:,} to {2 * stable:,}."
        )
