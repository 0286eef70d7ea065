"""The files of a run, and of an analysis."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from workbench.designs.single.protocol import protocol_paragraph
from workbench.output import gallery
from workbench.output.folder import Folder
from workbench.output.publishing import publish
from workbench.presentation.result_blocks import (
    result_blocks,
    row_blocks,
    title_of,
    warning_blocks,
)
from workbench.presentation.sweep_blocks import inputs_in_words
from workbench.presentation.tidy import csv_bytes, tidy_rows
from workbench.report import html
from workbench.report.blocks import Block, Heading, Paragraph
from workbench.result import Result
from workbench.scenario.document import Source
from workbench.scenario.whole import scenario_of_row

if TYPE_CHECKING:
    from workbench.trial_data.analysis import Analysis

_MOST_ROWS_IN_FULL = 12


def write_result(out: Folder, source: Source, result: Result, trials: Mapping[str, Path]) -> None:
    document, pictures = result._document, list(gallery.of_result(result))
    scenario, rows = document["scenario"], document["rows"]
    blocks, details = result_blocks(document) + warning_blocks(document), list[Block]()
    if "sweep" not in scenario:
        first_section = blocks.index(Heading("Assumptions"))
        blocks[first_section:first_section] = _for_protocol(scenario, rows[0], document["version"])
    elif len(rows) <= _MOST_ROWS_IN_FULL:
        details += _rows_in_full(document)
    files: dict[str, bytes | Path] = {
        ".json": _json_bytes(document),
        ".csv": csv_bytes(tidy_rows(document)),
        ".html": html.page(
            title_of(document),
            blocks,
            {each.caption: each.png for each in pictures},
            details,
            _yaml(scenario),
        ),
        **{f"-{each.name}.png": each.png for each in pictures},
        **{f"-{each.name}.csv": csv_bytes(each.values) for each in pictures if each.values},
        **trials,
    }
    name = Path(source.file).stem if source.file else scenario.get("name", "result")
    publish(out, name, str(Path(source.file).resolve()) if source.file else name, files)


def write_analysis(out: Folder, data: Path, analysis: "Analysis") -> None:
    from workbench.trial_data.files.unpacking import ARCHIVE_SUFFIXES
    from workbench.trial_data.tables import analysis_blocks

    document, pictures = analysis.to_dict(), list(gallery.of_analysis(analysis))
    captioned = {each.caption: each.png for each in pictures}
    inputs = _yaml({"data": data.name, **document["options"]})
    files: dict[str, bytes | Path] = {
        ".json": _json_bytes(document),
        ".html": html.page(
            data.name, analysis_blocks(document, with_warnings=True), captioned, [], inputs
        ),
        **{f"-{each.name}.png": each.png for each in pictures},
    }
    packed = data.suffix.lower() in ARCHIVE_SUFFIXES
    name = Path(data.stem).stem if packed else data.stem
    publish(out, f"{name}-analysis", json.dumps([str(data.resolve()), _subject(document)]), files)


def _subject(analysis: Mapping[str, Any]) -> list[Any]:
    """What was analysed, as against how: a report on one endpoint never replaces another's."""
    options, arms = analysis["options"], (analysis["control"], analysis["experimental"])
    return [
        [analysis["time"], analysis["event"]["column"], sorted(analysis["event"]["values"])],
        [analysis["arm"], sorted(each["value"] for each in arms)],
        [sorted(options.get("where", {}).items()), options.get("sheet")],
    ]


def _for_protocol(scenario: Mapping[str, Any], row: Mapping[str, Any], version: str) -> list[Block]:
    return [Heading("For the protocol"), Paragraph(protocol_paragraph(scenario, row, version))]


def _rows_in_full(document: Mapping[str, Any]) -> Iterator[Block]:
    for row in document["rows"]:
        if "error" not in row:
            scenario = scenario_of_row(document, row).resolved
            yield Heading(f"With {inputs_in_words(row)}", is_title=True)
            yield from row_blocks(scenario, row)
            yield from _for_protocol(scenario, row, document["version"])


def _json_bytes(document: Mapping[str, Any]) -> bytes:
    return json.dumps(document, indent=1, allow_nan=False).encode() + b"\n"


def _yaml(document: Mapping[str, Any]) -> str:
    return yaml.safe_dump(
        dict(document), sort_keys=False, allow_unicode=True, default_flow_style=None, width=88
    )
