"""The files of a run."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from workbench.comparison.protocol.doubts import doubt_sentences, origin_sentences
from workbench.comparison.rows import Row
from workbench.comparison.tables.tuning import tuning_blocks
from workbench.core import limits
from workbench.core.plain import json_text, yaml_text
from workbench.designs.registry import kind_named
from workbench.report.blocks import NEW_PARAGRAPH, Block, Heading, Paragraph, blocks_of
from workbench.report.out.bundle import report_files
from workbench.report.out.folder import Folder
from workbench.report.out.publishing import publish
from workbench.report.spreadsheet import csv_bytes
from workbench.result import gallery, truths
from workbench.result.blocks import answer_of, tables_of, warning_blocks
from workbench.result.result import Result
from workbench.result.stored import Parsed
from workbench.result.sweep_blocks import inputs_in_words
from workbench.result.tidy import tidy_rows
from workbench.scenario.document import Source


def write_result(out: Folder, source: Source, result: Result, trials: Mapping[str, Path]) -> None:
    name = Path(source.file).stem if source.file else result._parsed.scenario.get("name", "result")
    origin = str(Path(source.file).resolve()) if source.file else name
    publish(out, name, origin, {**result_files(result), **trials})


def result_files(result: Result) -> dict[str, bytes]:
    """By the endings of their names."""
    found = result._parsed
    parts = [*answer_of(found), *warning_blocks(found), *protocol_blocks(result), *tables_of(found)]
    if found.swept and len(found.entries) <= limits.ROWS_IN_FULL:
        parts += _rows_in_full(result)
    return {
        ".json": json_text(result._document).encode(),
        ".csv": csv_bytes(tidy_rows(result._document)),
        **report_files(blocks_of(parts, in_full=True), gallery.of_result(result), found.scenario),
        **({"-repaired.yaml": text.encode()} if (text := repaired_scenario(found)) else {}),
    }


def repaired_scenario(result: Parsed) -> str | None:
    repair = result.rows[0].repair
    if result.swept or not repair:
        return None
    return yaml_text({"name": f"{result.title}, repaired", **repair.scenario})


def protocol_blocks(result: Result) -> list[Block]:
    return [] if result._parsed.swept else _for_protocol(result, 0, result._parsed.rows[0])


def _for_protocol(result: Result, index: int, row: Row) -> list[Block]:
    software = f"The calculations used trial-workbench {result._parsed.version}."
    design = result._solution(index)
    sentences = [
        *design.protocol(row),
        *origin_sentences(row),
        *truths.sentences(design, row),
        *doubt_sentences(design, row),
        software,
    ]
    runs = groupby(sentences, key=lambda each: each == NEW_PARAGRAPH)
    paragraphs = [Paragraph(" ".join(filter(None, run))) for is_break, run in runs if not is_break]
    return [Heading("For the protocol"), *paragraphs]


def _rows_in_full(result: Result) -> Iterator[Block]:
    for index, entry in enumerate(result._parsed.entries):
        if entry.row:
            row = replace(
                entry.row,
                scenario={**entry.row.scenario, **result._solution(index).proposal.resolved},
            )
            kind = kind_named(row.method.design)
            protocol = _for_protocol(result, index, row)
            parts = [*kind.answer(row), *truths.assurance_line(row), *protocol, *tuning_blocks(row)]
            parts += [*truths.what_if_blocks(row), *kind.tables(row)]
            yield Heading(f"With {inputs_in_words(row.inputs)}")
            for block in blocks_of(parts, in_full=True):
                yield Heading(block.text, block.level + 1) if isinstance(block, Heading) else block
