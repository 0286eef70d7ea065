"""The files of a run, and of an analysis."""

import json
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from workbench.core.plain import json_text
from workbench.designs.registry import kind_of
from workbench.report import html
from workbench.report.blocks import NEW_PARAGRAPH, Block, Heading, Paragraph, blocks_of
from workbench.report.document import Document, Image
from workbench.report.out.folder import Folder
from workbench.report.out.publishing import publish
from workbench.report.pictures import Picture
from workbench.report.word import word_file
from workbench.result import gallery
from workbench.result.blocks import answer_of, tables_of, warning_blocks
from workbench.result.result import Result
from workbench.result.sweep_blocks import inputs_in_words
from workbench.result.tidy import csv_bytes, tidy_rows
from workbench.scenario.document import Source
from workbench.scenario.whole import proposal_of_row

if TYPE_CHECKING:
    from workbench.trial_data.analysis import Analysis

_MOST_ROWS_IN_FULL = 12
# These count by what they were found to name, however they were typed.
_NAMING_OPTIONS = frozenset(
    {"time", "start", "end", "event", "censor", "event_value", "arm", "control", "experimental"}
)


def write_result(out: Folder, source: Source, result: Result, trials: Mapping[str, Path]) -> None:
    document = result._document
    scenario, rows = document["scenario"], document["rows"]
    images, picture_files = _drawn(gallery.of_result(result))
    protocol = [] if "sweep" in scenario else _for_protocol(result, 0)
    parts = [*answer_of(document), *warning_blocks(document), *protocol, *tables_of(document)]
    if "sweep" in scenario and len(rows) <= _MOST_ROWS_IN_FULL:
        parts += _rows_in_full(result)
    files: dict[str, bytes | Path] = {
        ".json": json_text(document).encode(),
        ".csv": csv_bytes(tidy_rows(document)),
        **_reports(Document.of(blocks_of(parts, in_full=True), images, _yaml(scenario))),
        **picture_files,
        **trials,
    }
    name = Path(source.file).stem if source.file else scenario.get("name", "result")
    publish(out, name, str(Path(source.file).resolve()) if source.file else name, files)


def write_analysis(out: Folder, data: Path, analysis: "Analysis") -> None:
    from workbench.trial_data.files.unpacking import ARCHIVE_SUFFIXES
    from workbench.trial_data.tables import analysis_blocks

    findings = analysis._findings
    images, picture_files = _drawn(gallery.of_analysis(analysis))
    inputs = _yaml({"data": data.name, **findings.options})
    files: dict[str, bytes | Path] = {
        ".json": json_text(analysis.to_dict()).encode(),
        **_reports(Document.of(analysis_blocks(findings, with_warnings=True), images, inputs)),
        **picture_files,
    }
    packed = data.suffix.lower() in ARCHIVE_SUFFIXES
    name = Path(data.stem).stem if packed else data.stem
    origin = json.dumps([str(data.resolve()), _identity(analysis)], sort_keys=True)
    publish(out, f"{name}-analysis", origin, files)


def _identity(analysis: "Analysis") -> list[object]:
    """What was analysed, and how: a report never replaces that of another analysis."""
    read, options = analysis._findings.description, analysis._findings.options
    return [
        [read.time, read.event.column, sorted(read.event.values)],
        [read.arm, read.control.value, read.experimental.value],
        {key: each for key, each in options.items() if key not in _NAMING_OPTIONS},
    ]


def _reports(document: Document) -> dict[str, bytes]:
    return {".html": html.page(document), ".docx": word_file(document)}


def _drawn(pictures: Iterable[Picture]) -> tuple[dict[str, Image], dict[str, bytes]]:
    """The images by their names; and their files, with any values, by their endings."""
    images, files = {}, {}
    for picture in pictures:
        if png := gallery.drawn(picture):
            images[picture.name] = Image(picture.caption, png)
            files[f"-{picture.name}.png"] = png
        if columns := picture.values:
            lines = zip(*(map(float, each) for each in columns.values()), strict=True)
            table = [dict(zip(columns, line, strict=True)) for line in lines]
            files[f"-{picture.name}.csv"] = csv_bytes(table)
    return images, files


def _for_protocol(result: Result, index: int) -> list[Block]:
    document = result._document
    sentences = [
        *result._solution(index).protocol(document["rows"][index]),
        f"The calculations used trial-workbench {document['version']}.",
    ]
    runs = groupby(sentences, key=lambda each: each == NEW_PARAGRAPH)
    paragraphs = [Paragraph(" ".join(filter(None, run))) for is_break, run in runs if not is_break]
    return [Heading("For the protocol"), *paragraphs]


def _rows_in_full(result: Result) -> Iterator[Block]:
    for index, row in enumerate(result._document["rows"]):
        if "error" not in row:
            kind, scenario = kind_of(row), proposal_of_row(result._document, row).resolved
            parts = [
                *kind.answer(scenario, row),
                *_for_protocol(result, index),
                *kind.tables(scenario, row),
            ]
            yield Heading(f"With {inputs_in_words(row)}")
            for block in blocks_of(parts, in_full=True):
                yield Heading(block.text, block.level + 1) if isinstance(block, Heading) else block


def _yaml(document: Mapping[str, Any]) -> str:
    return yaml.safe_dump(
        dict(document), sort_keys=False, allow_unicode=True, default_flow_style=None, width=88
    )
