"""A whole result as blocks."""

from collections.abc import Iterator

from workbench.designs.registry import kind_of
from workbench.report.blocks import TITLE, Block, Detail, Heading, Paragraph, Part, Row, blocks_of
from workbench.report.formats import sentence_case
from workbench.result.assumptions import assumptions
from workbench.result.sweep_blocks import layout_of, once_each, sweep_answer, sweep_blocks

_MOST_WARNINGS = 20


def title_of(result: Row) -> str:
    methods = (row["method"]["title"] for row in result["rows"] if "method" in row)
    return str(result["scenario"].get("name") or next(methods))


def result_blocks(result: Row, *, in_full: bool = True) -> list[Block]:
    more = Detail([], brief=[Paragraph("--details prints the assumptions and the other tables.")])
    parts = [
        *answer_of(result),
        *tables_of(result),
        *([] if "sweep" in result["scenario"] else [more]),
    ]
    return blocks_of(parts, in_full=in_full)


def answer_of(result: Row) -> Iterator[Part]:
    """The title, and what the reader came for."""
    scenario, rows = result["scenario"], result["rows"]
    yield Heading(title_of(result), TITLE)
    yield from (
        sweep_answer(rows) if "sweep" in scenario else kind_of(rows[0]).answer(scenario, rows[0])
    )
    about = [
        scenario.get("description"),
        scenario.get("source") and f"Source: {scenario['source']}",
    ]
    yield from (Paragraph(each.strip()) for each in about if each)


def tables_of(result: Row) -> Iterator[Part]:
    scenario, rows = result["scenario"], result["rows"]
    if "sweep" in scenario:
        yield from sweep_blocks(scenario, rows)
        yield from assumptions(scenario, rows)
    else:
        yield from kind_of(rows[0]).tables(scenario, rows[0])
        yield Detail(list(assumptions(scenario, rows)))


def warnings_of(result: Row) -> list[str]:
    scenario, rows = result["scenario"], result["rows"]
    if "sweep" not in scenario:
        return list(rows[0]["warnings"])
    solved = [row for row in rows if "error" not in row]
    warnings = []
    if len(solved) < len(rows):
        warnings.append(f"{len(rows) - len(solved):,} of {len(rows):,} rows have no result")
    warnings += layout_of(scenario, rows).warnings
    own = once_each([(row, each) for row in solved for each in row["warnings"]], len(solved))
    warnings += own[:_MOST_WARNINGS]
    if len(own) > _MOST_WARNINGS:
        warnings.append(f"{len(own) - _MOST_WARNINGS:,} more are in the JSON result")
    return warnings


def warning_blocks(result: Row) -> list[Block]:
    warnings = [Paragraph(f"{sentence_case(each)}.") for each in warnings_of(result)]
    return [Heading("Warnings"), *warnings] if warnings else []
