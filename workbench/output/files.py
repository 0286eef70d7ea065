"""The files of a run, and of an analysis."""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from workbench.designs.registry import kind_of
from workbench.output import gallery
from workbench.output.folder import Folder
from workbench.output.publishing import publish
from workbench.plain import json_text
from workbench.presentation.result_blocks import result_blocks, title_of, warning_blocks
from workbench.presentation.sweep_blocks import inputs_in_words
from workbench.presentation.tidy import csv_bytes, tidy_rows
from workbench.report import html
from workbench.report.blocks import Block, Heading, Paragraph
from workbench.report.pictures import Picture
from workbench.result import Result
from workbench.scenario.document import Source
from workbench.scenario.whole import proposal_of_row

if TYPE_CHECKING:
    from workbench.trial_data.analysis import Analysis

_MOST_ROWS_IN_FULL = 12


def write_result(out: Folder, source: Source, result: Result, trials: Mapping[str, Path]) -> None:
    document = result._document
    scenario, rows = document["scenario"], document["rows"]
    captioned, picture_files = _drawn(gallery.of_result(result))
    blocks, details = result_blocks(document) + warning_blocks(document), list[Block]()
    if "sweep" not in scenario:
        first_section = blocks.index(Heading("Assumptions"))
        blocks[first_section:first_section] = _for_protocol(result, 0)
    elif len(rows) <= _MOST_ROWS_IN_FULL:
        details += _rows_in_full(result)
    files: dict[str, bytes | Path] = {
        ".json": json_text(document).encode(),
        ".csv": csv_bytes(tidy_rows(document)),
        ".html": html.page(title_of(document), blocks, captioned, details, _yaml(scenario)),
        **picture_files,
        **trials,
    }
    name = Path(source.file).stem if source.file else scenario.get("name", "result")
    publish(out, name, str(Path(source.file).resolve()) if source.file else name, files)


def write_analysis(out: Folder, data: Path, analysis: "Analysis") -> None:
    from workbench.trial_data.files.unpacking import ARCHIVE_SUFFIXES
    from workbench.trial_data.tables import analysis_blocks

    document = analysis.to_dict()
    captioned, picture_files = _drawn(gallery.of_analysis(analysis))
    inputs = _yaml({"data": data.name, **document["options"]})
    files: dict[str, bytes | Path] = {
        ".json": json_text(document).encode(),
        ".html": html.page(
            data.name, analysis_blocks(document, with_warnings=True), captioned, [], inputs
        ),
        **picture_files,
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
        [sorted(options.get("where", {}).items()), options.get("sheet"), options.get("strata")],
    ]


def _drawn(pictures: Iterable[Picture]) -> tuple[dict[str, bytes], dict[str, bytes]]:
    """The images by their captions; and their files, with any values, by their endings."""
    captioned, files = {}, {}
    for picture in pictures:
        if png := gallery.drawn(picture):
            captioned[picture.caption] = files[f"-{picture.name}.png"] = png
        if columns := picture.values:
            lines = zip(*(map(float, each) for each in columns.values()), strict=True)
            table = [dict(zip(columns, line, strict=True)) for line in lines]
            files[f"-{picture.name}.csv"] = csv_bytes(table)
    return captioned, files


def _for_protocol(result: Result, index: int) -> list[Block]:
    document = result._document
    sentences = [
        *result._solution(index).protocol(document["rows"][index]),
        f"The calculations used trial-workbench {document['version']}.",
    ]
    return [Heading("For the protocol"), Paragraph(" ".join(sentences))]


def _rows_in_full(result: Result) -> Iterator[Block]:
    for index, row in enumerate(result._document["rows"]):
        if "error" not in row:
            yield Heading(f"With {inputs_in_words(row)}", is_title=True)
            yield from kind_of(row).tables(proposal_of_row(result._document, row).resolved, row)
            yield from _for_protocol(result, index)


def _yaml(document: Mapping[str, Any]) -> str:
    return yaml.safe_dump(
        dict(document), sort_keys=False, allow_unicode=True, default_flow_style=None, width=88
    )
