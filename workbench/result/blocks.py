"""A whole result as blocks."""

from collections.abc import Iterator

from workbench.comparison.tables.real import second_opinion_blocks
from workbench.comparison.tables.tuning import tuning_blocks
from workbench.report.blocks import TITLE, Block, Detail, Heading, Paragraph, Part, blocks_of
from workbench.report.formats import sentence_case
from workbench.result import truths
from workbench.result.assumptions import assumptions
from workbench.result.stored import Parsed
from workbench.result.sweep_blocks import layout_of, once_each, sweep_answer, sweep_blocks

_MOST_WARNINGS = 20


def result_blocks(result: Parsed, *, in_full: bool = True) -> list[Block]:
    more = Detail([], brief=[Paragraph("--details prints the assumptions and the other tables.")])
    parts = [*answer_of(result), *tables_of(result), *([] if result.swept else [more])]
    return blocks_of(parts, in_full=in_full)


def answer_of(result: Parsed) -> Iterator[Part]:
    """The title, and what the reader came for."""
    yield Heading(result.title, TITLE)
    yield from sweep_answer(result.rows) if result.swept else result.kind.answer(result.rows[0])
    yield from () if result.swept else truths.assurance_line(result.rows[0])
    description, source = result.scenario.get("description"), result.scenario.get("source")
    about = description, source and f"Source: {source}"
    yield from (Paragraph(each.strip()) for each in about if each)


def tables_of(result: Parsed) -> Iterator[Part]:
    if result.swept:
        yield from sweep_blocks(result)
        yield from assumptions(result)
    else:
        yield from tuning_blocks(result.rows[0])
        yield from truths.what_if_blocks(result.rows[0])
        yield from result.kind.tables(result.rows[0])
        yield Detail([*second_opinion_blocks(result.rows[0]), *assumptions(result)])


def warnings_of(result: Parsed) -> list[str]:
    rows, cells = result.rows, len(result.entries)
    if not result.swept:
        return list(rows[0].warnings)
    warnings = (
        [f"{cells - len(rows):,} of {cells:,} rows have no result"] if len(rows) < cells else []
    )
    own = once_each([(row.inputs, each) for row in rows for each in row.warnings], len(rows))
    warnings += [*layout_of(result).warnings, *own[:_MOST_WARNINGS]]
    if len(own) > _MOST_WARNINGS:
        warnings.append(f"{len(own) - _MOST_WARNINGS:,} more are in the JSON result")
    return warnings


def warning_blocks(result: Parsed) -> list[Block]:
    warnings = [Paragraph(f"{sentence_case(each)}.") for each in warnings_of(result)]
    return [Heading("Warnings"), *warnings] if warnings else []
