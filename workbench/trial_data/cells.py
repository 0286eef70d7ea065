"""What the cells of a column mean, however they were typed."""

import re
import string
from collections.abc import Container, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.decoding import normalised
from workbench.core.errors import ScenarioError, quoted, refusal, suggestion
from workbench.core.numerics import Flags, Floats, Integers
from workbench.trial_data.files.sheet import Sheet

_SPECIAL_MISSING = {f".{letter}" for letter in string.ascii_lowercase + "_"}  # Stata's and SAS's
MISSING = frozenset(
    {"", ".", "na", "n/a", "#n/a", "nan", "nat", "null", "#null!", "<na>", *_SPECIAL_MISSING}
)


def spelled(value: object) -> str:
    """One spelling for a number: 1, 1.0, 1,0 and 1E+00 are the same level."""
    if isinstance(value, Decimal):  # whose own spelling of a 0 with eight places is 0E-8
        value = format(value.normalize(), "f")
    text = " ".join(normalised(str(value)).split())
    return re.sub(r"^\+?(-?\d+)(?:[.,]0*)?(?:[eE]\+00)?$", r"\1", text)


def as_number(value: object) -> Decimal | None:
    """None unless it looks like one. A comma is a decimal mark."""
    text = spelled(value).replace(",", ".")
    return (
        Decimal(text) if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", text) else None
    )


@dataclass(frozen=True)
class Levels:
    """A column of categories. Case and spacing do not make a new one; −1 codes a missing value."""

    column: str
    codes: Integers
    values: list[str]
    labels: list[str]  # as shown: the value itself, if it has no label
    meanings: list[str]  # what the file says that each value means, if anything
    description: str
    is_decoded: bool  # whether the values are labels, in place of the codes that were stored

    @classmethod
    def of(cls, sheet: Sheet, name: str, missing: Container[str] = MISSING) -> "Levels":
        cells = sheet.column(name)
        labels = _by_spelling(sheet.labels.get(cells.name, {}))
        meanings = _by_spelling(sheet.meanings(cells.name))
        raw_codes, distinct = pd.factorize(cells)
        code_of: dict[str, int] = {}
        values, recoded = list[str](), list[int]()
        for text in map(spelled, distinct):
            if text.casefold() not in missing and text.casefold() not in code_of:
                code_of[text.casefold()] = len(values)
                values.append(text)
            recoded.append(code_of.get(text.casefold(), -1))
        return cls(
            column=str(cells.name).strip(),
            codes=np.array([*recoded, -1])[raw_codes],
            values=values,
            labels=[labels.get(each) or each for each in values],
            meanings=[meanings.get(each, "") for each in values],
            description=sheet.descriptions.get(cells.name, ""),
            is_decoded=cells.name in sheet.decoded,
        )

    def codes_of(self, value: object, option: str) -> list[int]:
        """The code with this value or else, as a label may be used twice, all with this label."""
        wanted = spelled(value)
        for names in (self.values, self.labels):
            found = [
                code for code, name in enumerate(names) if name.casefold() == wanted.casefold()
            ]
            if found:
                self._require_one_reading(wanted, found[0], option)
                return found
        # 2.50 is 2.5, but 1,500 may not be 1.5.
        if "," not in wanted and (number := as_number(wanted)) is not None:
            found = [code for code, name in enumerate(self.values) if as_number(name) == number]
            if len(found) == 1:
                self._require_one_reading(wanted, found[0], option)
                return found
        hint = suggestion(wanted, self.labels[:20])
        column = self.column
        if self.is_decoded:
            column += ", which is read by its labels, not its codes"
        raise ScenarioError(f"{option}: {quoted(wanted)} is not a value of {column}; {hint}")

    def _require_one_reading(self, wanted: str, code: int, option: str) -> None:
        """With the codes 1 and 2 for "0 = alive" and "1 = dead", 1 could be either."""
        number = as_number(wanted)
        if number is None or _first_number(self.labels[code]) in (None, number):
            return
        for other in self.labels:
            if _first_number(other) == number:
                readings = f"the code for {quoted(self.labels[code])}, but is in the label"
                message = f"{wanted} in {self.column} is {readings} {quoted(other)}"
                raise refusal(option, f"{message}; give the whole label")

    def described(self, code: int) -> str:
        meaning = self.meanings[code]
        return f"{self.values[code]} = {meaning}" if meaning else self.values[code]

    def present(self, rows: Flags) -> list[int]:
        """The codes in these rows, in the order of their values."""

        def order(code: int) -> tuple[float, str]:
            value = self.values[code]
            is_number = re.fullmatch(r"-?\d+(\.\d+)?", value)
            return float(value) if is_number else np.inf, value.casefold()

        return sorted((int(code) for code in np.unique(self.codes[rows]) if code >= 0), key=order)

    def listed(self, codes: list[int]) -> str:
        return ", ".join(self.labels[code] for code in codes[:8]) + (
            ", ..." if len(codes) > 8 else ""
        )


def _first_number(label: str) -> Decimal | None:
    match = re.search(r"(?:^-)?\d+(?:[.,]\d+)?", label)
    return as_number(match[0]) if match else None


def _by_spelling(labels: Mapping[Any, str]) -> dict[str, str]:
    return {spelled(value): spelled(label) for value, label in labels.items()}


def numbers(cells: pd.Series, separator: str, decimal: str | None) -> Floats:
    """NaN where a cell holds no number."""
    if pd.api.types.is_numeric_dtype(cells) and not pd.api.types.is_bool_dtype(cells):
        return np.asarray(cells.to_numpy(float, na_value=np.nan))
    if any(isinstance(each, date | timedelta) for each in cells.dropna().head(20)):
        message = "holds dates or durations; give times as numbers, or dates by --start and --end"
        raise refusal(str(cells.name).strip(), message)
    typed = np.array([isinstance(each, str) for each in cells], bool)
    text = [normalised(each).strip() for each in cells[typed]]
    mark = decimal or _decimal_mark(text, str(cells.name).strip(), separator)
    grouped = re.compile(
        rf"[1-9]\d{{0,2}}([{',' if mark == '.' else '.'} '’]\d{{3}})+({re.escape(mark)}\d*)?"
    )
    found = np.empty(len(cells))
    found[typed] = [_number(each, mark, grouped) for each in text]
    found[~typed] = [
        float(each)
        if isinstance(each, Real | Decimal) and not isinstance(each, bool | np.timedelta64)
        else np.nan
        for each in cells[~typed]
    ]
    return found


def _number(text: str, mark: str, grouped: re.Pattern[str]) -> float:
    try:
        if mark == "." or "." not in text:
            return float(text.replace(mark, "."))
    except ValueError:
        pass
    return (
        float(re.sub(rf"[^\d{mark}]", "", text).replace(",", "."))
        if grouped.fullmatch(text)
        else np.nan
    )


def _decimal_mark(cells: list[str], column: str, separator: str) -> str:
    """A mark that could not be a thousands separator settles it; 1,814 beside 712 does not."""
    marked = {
        mark: [each for each in cells if mark in each and each[-1].isdigit()] for mark in ".,"
    }
    for mark, using in marked.items():
        thousands = re.compile(
            rf"[1-9]\d{{0,2}}({re.escape(mark)}\d{{3}})+({'[.,]' if mark == '.' else '[.]'}\d+)?"
        )
        if not all(thousands.fullmatch(each) for each in using):
            return mark
    for mark, using in marked.items():
        whole = (
            max((int(each) for each in cells if each.isdecimal() and len(each) < 20), default=0)
            if using
            else 0
        )
        is_usual = mark == "." or separator == ";"
        if using and (whole >= 100 or not is_usual):
            readings = f"{using[0].replace(mark, '')} or {using[0].replace(',', '.')}"
            raise ScenarioError(
                f"{column}: {using[0]} may be {readings}; give the decimal mark with --decimal"
            )
        if using:
            return mark
    return "."
