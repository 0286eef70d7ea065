"""Each patient's time: from a column of numbers, or from two of dates."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from workbench.core.errors import quoted
from workbench.core.numerics import Flags, Floats
from workbench.trial_data import vocabulary
from workbench.trial_data.cells import MISSING, numbers, spelled
from workbench.trial_data.dates import days_between
from workbench.trial_data.files.sheet import Sheet
from workbench.trial_data.options import ReadingOptions
from workbench.trial_data.precision import without_single_precision

_DOUBTFUL_YEARS, _IMPOSSIBLE_YEARS = 50, 110  # from the median date; births can be that far apart


@dataclass(frozen=True)
class Times:
    """An entry for each chosen row."""

    name: str
    values: Floats  # NaN where the row has no time
    fault: Callable[[int], str]  # what is wrong with the entry at this place
    unit: str | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def invalid(self) -> Flags:
        return np.asarray(~((self.values >= 0) & np.isfinite(self.values)))


def time_columns(options: ReadingOptions) -> list[str]:
    named = (options.get("time"), options.get("start"), options.get("end"))
    return [str(each) for each in named if each is not None]


def read_times(sheet: Sheet, chosen: Flags, options: ReadingOptions) -> Times:
    columns = [sheet.column(name)[chosen] for name in time_columns(options)]
    if len(columns) == 2:
        return from_dates(sheet, columns[0], columns[1], options.get("date_order"))[0]
    return from_numbers(sheet, columns[0], options.get("decimal"))


def from_numbers(sheet: Sheet, cells: pd.Series, decimal: str | None) -> Times:
    name = _name(cells)
    read = without_single_precision(numbers(cells, sheet.separator, decimal))
    labels = {
        value: label
        for value, label in sheet.meanings(cells.name).items()
        if isinstance(value, int | float)
        and (read == value).any()
        and (vocabulary.means_missing(label) or spelled(value) not in label.split())
    }
    unlabelled = read[np.isfinite(read) & ~np.isin(read, list(labels))]
    longest = unlabelled.max() if len(unlabelled) else np.inf
    codes = {
        value: label
        for value, label in labels.items()
        if vocabulary.means_missing(label) or value > longest
    }

    def fault(place: int) -> str:
        if read[place] in codes:
            label = quoted(codes[read[place]])
            return f"{name} is {spelled(read[place])}, which is a code for {label}, not a time"
        return _cell_fault(cells, place, "negative" if read[place] < 0 else "not a number")

    warnings = [
        f"{spelled(value)} in {name} is labelled {quoted(label)}, but is taken as a time"
        for value, label in labels.items()
        if value not in codes
    ]
    values = np.where(np.isin(read, list(codes)), np.nan, read)
    return Times(name, values, fault, warnings=warnings[:3])


def from_dates(
    sheet: Sheet, start: pd.Series, end: pd.Series, order: str | None
) -> tuple[Times, Floats]:
    """With the day on which each starts."""
    days, began = days_between(start, end, order)
    columns = (start, began), (end, began + days)
    codes = [_coded_dates(sheet, cells, dates) for cells, dates in columns]

    def fault(place: int) -> str:
        for cells, is_code in zip((start, end), codes, strict=True):
            if is_code[place]:
                return _cell_fault(cells, place, "a code for an unknown date")
        if days[place] < 0:
            return f"{_name(end)} is before {_name(start)}, so the time is negative"
        what = f"not a date in the order {order}" if order else "not a whole date"
        return _cell_fault(start if np.isnan(began[place]) else end, place, what)

    is_coded = codes[0] | codes[1]
    warnings = [
        f"{_cell_fault(cells, place, 'far from the other dates')}; is it a code for an unknown one?"
        for cells, dates in columns
        for place in np.flatnonzero((_years_apart(dates) > _DOUBTFUL_YEARS) & ~is_coded)[:1]
    ]
    name = f"Days from {_name(start)} to {_name(end)}"
    return Times(name, np.where(is_coded, np.nan, days), fault, "days", warnings), began


def _coded_dates(sheet: Sheet, cells: pd.Series, dates: Floats) -> Flags:
    labels = sheet.labels.get(cells.name, {})
    unknown = [value for value, label in labels.items() if vocabulary.means_missing(label)]
    is_labelled = cells.astype(object).isin(unknown).to_numpy()
    return np.asarray(is_labelled | (_years_apart(dates) > _IMPOSSIBLE_YEARS))


def _years_apart(dates: Floats) -> Floats:
    """Of each date from the median of them all."""
    known = dates[np.isfinite(dates)]
    return np.abs(dates - np.median(known)) / 365.25 if len(known) else dates


def _cell_fault(cells: pd.Series, place: int, what: str) -> str:
    cell = cells.iloc[place]
    if pd.isna(cell) or spelled(cell).casefold() in MISSING:
        return f"{_name(cells)} is missing"
    return f"{_name(cells)} is {quoted(spelled(cell))}, which is {what}"


def _name(cells: pd.Series) -> str:
    return str(cells.name).strip()
