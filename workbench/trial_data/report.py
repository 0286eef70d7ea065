"""The files of an analysis."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from workbench.core.plain import json_text
from workbench.report.out.bundle import report_files
from workbench.report.out.folder import Folder
from workbench.report.out.publishing import publish
from workbench.report.pictures import Picture
from workbench.trial_data.analysis import Analysis
from workbench.trial_data.files.unpacking import ARCHIVE_SUFFIXES
from workbench.trial_data.plots import kaplan_meier, rmst_difference
from workbench.trial_data.tables import analysis_blocks

# These count by what they were found to name, however they were typed.
_NAMING_OPTIONS = frozenset(
    {"time", "start", "end", "event", "censor", "event_value", "arm", "control", "experimental"}
)


def write_analysis(out: Folder, data: Path, analysis: Analysis) -> None:
    findings = analysis._findings
    blocks, inputs = (
        analysis_blocks(findings, with_warnings=True),
        {"data": data.name, **findings.options},
    )
    files = {
        ".json": json_text(analysis.to_dict()).encode(),
        **report_files(blocks, pictures_of(analysis), inputs),
    }
    packed = data.suffix.lower() in ARCHIVE_SUFFIXES
    name = Path(data.stem).stem if packed else data.stem
    origin = json.dumps([str(data.resolve()), _identity(analysis)], sort_keys=True)
    publish(out, f"{name}-analysis", origin, files)


def _identity(analysis: Analysis) -> list[object]:
    """What was analysed, and how: a report never replaces that of another analysis."""
    read, options = analysis._findings.description, analysis._findings.options
    return [
        [read.time, read.event.column, sorted(read.event.values)],
        [read.arm, read.control.value, read.experimental.value],
        {key: each for key, each in options.items() if key not in _NAMING_OPTIONS},
    ]


def pictures_of(analysis: Analysis) -> Iterator[Picture]:
    panels = {"kaplan_meier": partial(kaplan_meier, analysis)}
    yield Picture("kaplan-meier", "Kaplan–Meier curves.", panels, height=5)
    panels = {"rmst_difference": partial(rmst_difference, analysis)}
    yield Picture("rmst", "The difference in restricted mean survival time.", panels)
