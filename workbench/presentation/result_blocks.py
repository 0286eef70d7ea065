"""A whole result as blocks."""

from collections.abc import Iterator

from workbench.designs.single.monitoring_tables import monitoring_blocks
from workbench.designs.single.tables import design_blocks
from workbench.presentation.assumptions import assumptions
from workbench.presentation.sweep_blocks import flips_direction, inputs_in_words, sweep_blocks
from workbench.report.blocks import Block, Heading, Paragraph, Row, sentence_case
from workbench.simulation.tables import simulation_blocks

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
    body = sweep_blocks(scenario, rows) if "sweep" in scenario else row_blocks(scenario, rows[0])
    return [*blocks, *assumptions(scenario), *body]


def row_blocks(scenario: Row, row: Row) -> Iterator[Block]:
    """`scenario` is that of this row."""
    yield from design_blocks(scenario["design"], row)
    if "simulated" in row:
        yield from simulation_blocks(row, has_truth=bool(scenario["simulation"].get("truth")))
    if "monitoring" in row:
        yield from monitoring_blocks(scenario["design"], row)


def warnings_of(result: Row) -> list[str]:
    """A warning that every row shares is given once."""
    rows = result["rows"]
    solved = [row for row in rows if "error" not in row]
    shared = [
        each for each in solved[0]["warnings"] if all(each in row["warnings"] for row in solved)
    ]
    own = [
        f"{inputs_in_words(row)}: {each}"
        for row in solved
        for each in row["warnings"]
        if each not in shared
    ]
    failed = [f"{len(rows) - len(solved):,} of {len(rows):,} rows have no result"] * (
        len(solved) < len(rows)
    )
    more = [f"{len(own) - _MOST_WARNINGS:,} more are in the JSON result"] * (
        len(own) > _MOST_WARNINGS
    )
    if flips_direction(solved):
        shared.append("each row tests the side that its effect lies on; design.direction fixes one")
    return failed + shared + own[:_MOST_WARNINGS] + more


def warning_blocks(result: Row) -> list[Block]:
    warnings = [Paragraph(f"{sentence_case(each)}.") for each in warnings_of(result)]
    return [Heading("Warnings"), *warnings] if warnings else []
