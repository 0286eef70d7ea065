"""The files of an analysis, and of a forecast."""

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
from workbench.trial_data.forecasting import report as forecasting
from workbench.trial_data.forecasting.forecast import Forecast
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
    _publish(out, data, "analysis", _identity(analysis), files)


def write_forecast(out: Folder, data: Path, forecast: Forecast) -> None:
    """That of a later cut stands beside it, even if the file has the same name."""
    found = forecast._findings
    blocks = forecasting.forecast_blocks(found, with_warnings=True)
    pictures = forecasting.pictures_of(found, forecast._bands)
    files = {
        ".json": json_text(forecast.to_dict()).encode(),
        **report_files(blocks, pictures, {"data": data.name, **found.options}),
    }
    _publish(out, data, "forecast", [found.cutoff, found.options], files)


def _publish(out: Folder, data: Path, kind: str, identity: object, files: dict[str, bytes]) -> None:
    name = Path(data.stem).stem if data.suffix.lower() in ARCHIVE_SUFFIXES else data.stem
    origin = json.dumps([str(data.resolve()), identity], sort_keys=True)
    publish(out, f"{name}-{kind}", origin, files)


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
