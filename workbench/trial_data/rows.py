"""Which rows of a table are patients of the trial. None is left out unless that was asked for."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.decoding import normalised
from workbench.core.errors import ScenarioError
from workbench.core.numerics import Flags
from workbench.trial_data.cells import Levels, spelled
from workbench.trial_data.files.sheet import Sheet, column_named, identifiers
from workbench.trial_data.options import listed
from workbench.trial_data.times import Times

_ROWS_NAMED = 5


def selected(sheet: Sheet, where: Mapping[str, Any]) -> Flags:
    chosen = np.ones(len(sheet.frame), bool)
    for name, value in where.items():
        column = Levels.of(sheet, name, missing={""})
        chosen &= np.isin(column.codes, column.codes_of(value, "--where"))
    return chosen


def require_one_each(frame: pd.DataFrame, ids: str | Sequence[str] | None) -> None:
    """Unless told which columns name a patient, any that looks like an identifier may."""
    if ids is None:
        candidates = [[each] for each in identifiers(frame.columns.drop_duplicates(keep=False))]
    else:
        columns = [column_named(each, frame.columns) for each in listed(ids)]
        candidates = [columns] if columns else []
    repeats = []
    for columns in candidates:
        named = frame[columns].dropna().astype(object).map(_trimmed)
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


def _trimmed(cell: object) -> Any:
    return normalised(cell).strip() if isinstance(cell, str) else cell


def valid(rows: pd.Index, chosen: Flags, times: Times, others: list[Levels], drop: bool) -> Flags:
    """Of the chosen rows, those with a time, and a value in each of the other columns."""
    missing = [each.codes[chosen] < 0 for each in others]
    invalid = np.any([times.invalid, *missing], axis=0)
    if invalid.any() and not drop:
        numbers = rows[chosen]
        lines = [
            f"row {numbers[place]}: {times.fault(int(place))}"
            for place in np.flatnonzero(times.invalid)[:_ROWS_NAMED]
        ]
        for column, empty in zip(others, missing, strict=True):
            lines += [
                f"row {row}: {column.column} is missing" for row in numbers[empty][:_ROWS_NAMED]
            ]
        total = f"{invalid.sum():,} of {chosen.sum():,} rows"
        advice = f"{total} cannot be used; mend them, or leave them out with --drop-invalid"
        raise ScenarioError("\n  ".join([advice, *lines]))
    kept = chosen.copy()
    kept[chosen] = ~invalid
    return kept


def dropped_warnings(chosen: Flags, kept: Flags) -> list[str]:
    dropped = chosen.sum() - kept.sum()
    return [f"{dropped:,} of {chosen.sum():,} rows were dropped as invalid"] if dropped else []
