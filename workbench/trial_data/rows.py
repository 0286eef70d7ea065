"""Which rows of a table are patients of the trial. None is left out unless that was asked for."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from workbench.errors import ScenarioError, quoted
from workbench.numerics import Flags, Floats
from workbench.trial_data.cells import MISSING, Levels, spelled
from workbench.trial_data.files import Sheet, column_named, identifiers
from workbench.trial_data.options import listed

_ROWS_NAMED = 5


def selected(sheet: Sheet, where: Mapping[str, Any]) -> Flags:
    chosen = np.ones(len(sheet.frame), bool)
    for name, value in where.items():
        column = Levels.of(sheet, name, missing={""})
        chosen &= column.codes == column.code(value, "--where")
    return chosen


def require_one_each(frame: pd.DataFrame, ids: str | Sequence[str] | None) -> None:
    """Unless told which columns name a patient, any that looks like an identifier may."""
    if ids is None:
        candidates = [[each] for each in identifiers(frame.columns.drop_duplicates(keep=False))]
    else:
        candidates = [[column_named(each, frame.columns) for each in listed(ids)]] * bool(ids)
    repeats = []
    for columns in candidates:
        named = frame[columns].dropna()
        named = named[(named != "").all(axis=1)]
        repeats.append(named[named.duplicated(keep=False)])
    if repeats and all(len(each) for each in repeats):
        same = repeats[0][(repeats[0] == repeats[0].iloc[0]).all(axis=1)]
        patient = ", ".join(f"{name} {spelled(value)}" for name, value in same.iloc[0].items())
        raise ScenarioError(
            f"has several rows per patient ({patient} is in rows {same.index[0]} and"
            f" {same.index[1]}); keep one with --where COL=VALUE, or name the column that"
            " identifies a patient with --id (or --id none)"
        )


def valid(chosen: Flags, cells: pd.Series, time: Floats, others: list[Levels], drop: bool) -> Flags:
    """Of the chosen rows, those with a `time`, read from `cells`, and a value in the `others`."""
    bad_time = chosen & ~((time >= 0) & np.isfinite(time))
    missing = [chosen & (each.codes < 0) for each in others]
    invalid = np.any([bad_time, *missing], axis=0)
    if invalid.any() and not drop:
        lines = list(_time_faults(bad_time, cells, time))
        for column, rows in zip(others, missing, strict=True):
            lines += [
                f"row {row}: {column.column} is missing" for row in cells.index[rows][:_ROWS_NAMED]
            ]
        total = f"{invalid.sum():,} of {chosen.sum():,} rows"
        raise ScenarioError(*lines, f"mend these ({total}), or leave them out with --drop-invalid")
    return np.asarray(chosen & ~invalid)


def _time_faults(bad: Flags, cells: pd.Series, time: Floats) -> Iterator[str]:
    for place in np.flatnonzero(bad)[:_ROWS_NAMED]:
        cell = cells.iloc[place]
        if pd.isna(cell) or spelled(cell).casefold() in MISSING:
            fault = "missing"
        else:
            why = "negative" if time[place] < 0 else "not a number"
            fault = f"{quoted(spelled(cell))}, which is {why}"
        yield f"row {cells.index[place]}: {str(cells.name).strip()} is {fault}"
