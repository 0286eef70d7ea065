"""A whole result as blocks."""

from workbench.designs.registry import kind_of
from workbench.presentation.assumptions import assumptions
from workbench.presentation.sweep_blocks import inputs_in_words, layout_of, sweep_blocks
from workbench.report.blocks import Block, Heading, Paragraph, Row, sentence_case

_MOST_WARNINGS = 20


def title_of(result: Row) -> str:
    methods = (row["method"]["title"] for row in result["rows"] if "method" in row)
    return str(result["scenario"].get("name") or next(methods))


def result_blocks(result: Row) -> list[Block]:
    scenario, rows = result["scenario"], result["rows"]
    blocks: list[Block] = [Heading(title_of(result), is_title=True)]
    if "description" in scenario:
        blocks.append(Paragraph(scenario["description"].strip()))
    if "source" in scenario:
        blocks.append(Paragraph(f"Source: {scenario['source'].strip()}"))
    blocks += assumptions(scenario, rows)
    if "sweep" in scenario:
        return [*blocks, *sweep_blocks(scenario, rows)]
    return [*blocks, *kind_of(rows[0]).tables(scenario, rows[0])]


def warnings_of(result: Row) -> list[str]:
    """A warning that every row shares is given once."""
    scenario, rows = result["scenario"], result["rows"]
    solved = [row for row in rows if "error" not in row]
    warnings = []
    if len(solved) < len(rows):
        warnings.append(f"{len(rows) - len(solved):,} of {len(rows):,} rows have no result")
    shared = [
        each for each in solved[0]["warnings"] if all(each in row["warnings"] for row in solved)
    ]
    warnings += shared
    if "sweep" in scenario:
        warnings += layout_of(scenario, rows).warnings
    own = [
        f"{inputs_in_words(row)}: {each}"
        for row in solved
        for each in row["warnings"]
        if each not in shared
    ]
    warnings += own[:_MOST_WARNINGS]
    if len(own) > _MOST_WARNINGS:
        warnings.append(f"{len(own) - _MOST_WARNINGS:,} more are in the JSON result")
    return warnings


def warning_blocks(result: Row) -> list[Block]:
    warnings = [Paragraph(f"{sentence_case(each)}.") for each in warnings_of(result)]
    return [Heading("Warnings"), *warnings] if warnings else []
