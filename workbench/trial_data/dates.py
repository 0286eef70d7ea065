"""Days from one column of dates to another, however the dates were typed."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.errors import ScenarioError, quoted, refusal
from workbench.core.numerics import Floats
from workbench.trial_data.cells import as_number, spelled

ORDERS = ("dmy", "mdy", "ymd")
Readings = dict[str, float]  # a date in seconds, under each order in which it is one

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_CLOCK = re.compile(
    r"[t :,]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|[+-]\d\d:?(?:\d\d)?)?$"
)
_DAY = 86_400


def days_between(start: pd.Series, end: pd.Series, order: str | None) -> tuple[Floats, Floats]:
    """The days from start to end, NaN without both; and the starts in days, NaN without one.

    Times of day are those of the clock, whatever its zone, so that summer time breaks no tie.
    """
    columns = _Dates.of(start, order), _Dates.of(end, order)
    first, last = (
        column.seconds(chosen)
        for column, chosen in zip(columns, _orders(*columns, order), strict=True)
    )
    return (last - first) / _DAY, first / _DAY


def holds_dates(cells: pd.Series) -> bool:
    """Whether more of a column's first cells read as dates than as plain numbers."""
    first = cells.dropna().head(200).tolist()
    plain = [each for each in first if not _readings(each, is_year_first=False)]
    return len(first) - len(plain) > sum(as_number(each) is not None for each in plain)


def day_of(typed: object, order: str | None) -> float:
    """One date, as the days are counted above."""
    readings = _readings(typed, order == "ymd")
    days = {each // _DAY for key, each in readings.items() if order in (key, None)}
    if len(days) != 1:
        doubt = "could be more than one date" if days else "is not a date"
        raise ValueError(f"{quoted(spelled(typed))} {doubt}; write it as in 2026-09-30")
    return days.pop()


@dataclass(frozen=True)
class _Dates:
    cells: pd.Series
    distinct: list[Any]
    readings: list[Readings]  # of each distinct cell
    places: Any  # of each row among the distinct cells; −1 if it is empty

    @classmethod
    def of(cls, cells: pd.Series, order: str | None) -> "_Dates":
        places, distinct = pd.factorize(cells)
        readings = [_readings(each, order == "ymd") for each in distinct]
        column = cls(cells, list(distinct), readings, places)
        column._require_dates()
        return column

    @property
    def name(self) -> str:
        return str(self.cells.name).strip()

    def seconds(self, order: str) -> Floats:
        found = np.array([*(each.get(order, np.nan) for each in self.readings), np.nan])
        return np.asarray(found[self.places])

    def possible_orders(self) -> list[str]:
        """Those in which every date of the column can be read."""
        orders, narrowed_by = list(ORDERS), 0
        for index, readings in enumerate(self.readings):
            fitting = [each for each in orders if each in readings]
            if readings and not fitting:
                rows = " and ".join(self._example(each) for each in (narrowed_by, index))
                raise refusal(self.name, f"has day and month in both orders, as in {rows}")
            if readings and fitting != orders:
                orders, narrowed_by = fitting, index
        return orders

    def doubtful(self, orders: Iterable[str]) -> str | None:
        """A cell that these orders read differently."""
        for index, readings in enumerate(self.readings):
            if len({readings.get(order) for order in orders}) > 1:
                return self._example(index)
        return None

    def _example(self, index: int) -> str:
        row = self.cells.index[int(np.argmax(self.places == index))]
        return f"{spelled(self.distinct[index])} (row {row})"

    def _require_dates(self) -> None:
        if not any(self.readings) and any(
            re.fullmatch(r"[\d.]+", spelled(each)) for each in self.distinct
        ):
            raise refusal(self.name, "holds numbers, not dates; format it as dates, or use --time")
        stored = [each for each in self.distinct if isinstance(each, date)]
        typed = [index for index, each in enumerate(self.readings) if 0 < len(each) < len(ORDERS)]
        # Excel converts the dates that fit its own order, swapped, and leaves the others as text.
        if stored and typed and all(each.day <= 12 for each in stored):
            message = f"mixes dates with text such as {self._example(typed[0])}"
            raise refusal(self.name, f"{message}, so day and month may have been swapped in some")


def _orders(start: _Dates, end: _Dates, stated: str | None) -> tuple[str, str]:
    """Each column's own order if it shows one, and otherwise that of the other."""
    if stated:
        return stated, stated
    own = start.possible_orders(), end.possible_orders()
    shared = [each for each in own[0] if each in own[1]]
    # With two digits, the year could come first; but then some trials would end before they start.
    forwards = [each for each in shared if not (end.seconds(each) < start.seconds(each)).any()]
    if len(shared) > 1 and forwards == ["ymd"]:
        shared = forwards
    elif forwards and "ymd" not in forwards:
        shared = [each for each in shared if each != "ymd"]
    chosen = []
    for column, possible in zip((start, end), own, strict=True):
        orders = shared or possible
        if example := column.doubtful(orders):
            raise ScenarioError(
                f"{column.name}: the order of day and month in {example} is not shown;"
                f" give --date-order {' or '.join(orders)}"
            )
        chosen.append(orders[0])
    return chosen[0], chosen[1]


def _readings(cell: object, is_year_first: bool) -> Readings:
    if isinstance(cell, date | np.datetime64):
        stamp = pd.Timestamp(cell)
        clock = 3600 * stamp.hour + 60 * stamp.minute + stamp.second + stamp.microsecond / 1e6
        return dict.fromkeys(ORDERS, stamp.toordinal() * _DAY + clock)
    text, clock = _without_clock(spelled(cell).lower())
    found = {}
    for order, (year, month, day) in _arrangements(text, is_year_first).items():
        full_year = int(year) if len(year) == 4 else datetime.strptime(year, "%y").year
        try:
            found[order] = date(full_year, int(month), int(day)).toordinal() * _DAY + clock
        except ValueError:  # such as a 13th month
            continue
    return found


def _without_clock(text: str) -> tuple[str, float]:
    """The date's own text, and the seconds since midnight."""
    match = _CLOCK.search(text)
    if not match:
        return text, 0.0
    hours = int(match[1])
    if match[4]:
        hours = hours % 12 + (12 if match[4] == "pm" else 0)
    return text[: match.start()], 3600 * hours + 60 * int(match[2]) + float(match[3] or 0)


def _arrangements(text: str, is_year_first: bool) -> dict[str, tuple[str, str, str]]:
    """Year, month and day under each order that could apply. A plain date is the same in all."""
    if match := re.fullmatch(r"([12]\d{3})(\d\d)(\d\d)", text) or re.fullmatch(
        r"(\d{4})[-/. ]+(\d\d?)[-/. ]+(\d\d?)\.?", text
    ):
        return dict.fromkeys(ORDERS, (match[1], match[2], match[3]))
    if match := re.fullmatch(r"(\d\d?)[-/. ]+(\d\d?)[-/. ]+(\d\d|\d{4})\.?", text):
        first, second, third = match.groups()
        arranged = {"dmy": (third, second, first), "mdy": (third, first, second)}
        if len(first) == len(third) == 2:
            arranged["ymd"] = first, second, third
        return arranged
    named = _with_month_name(text, is_year_first)
    return dict.fromkeys(ORDERS, named) if named else {}


def _with_month_name(text: str, is_year_first: bool) -> tuple[str, str, str] | None:
    """As in 04JAN2021, 4-Jan-21, January 4th, 2021 or 2021 Jan 4."""
    words = re.findall(r"[a-z]{3,}", text)
    months = [
        number for number, name in enumerate(_MONTHS, 1) for word in words if name.startswith(word)
    ]
    numbers = re.findall(r"\d+", text)
    if len(months) != 1 or len(numbers) != 2:
        return None
    leads = len(numbers[0]) == 4 or (is_year_first and len(numbers[1]) != 4)
    year, day = numbers if leads else numbers[::-1]
    return (year, str(months[0]), day) if len(year) in (2, 4) and len(day) <= 2 else None
