"""Data files as people have them, reduced to the columns that are wanted."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from workbench.decoding import decode, read_bytes
from workbench.errors import ScenarioError, quoted, refusal, suggestion
from workbench.scenario.values import squeezed

_SEPARATORS = ",;\t| "
_LINES_ABOVE_HEADER = 200
_EXCEL_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_IDENTIFIERS = re.compile(
    r"u?subjid|(pat|patient|subj|subject|participant|record|p)?(id|no|number)|patient|subject"
)


@dataclass(frozen=True)
class Sheet:
    """The index of `frame` holds the numbers by which a user would find each row."""

    frame: pd.DataFrame
    separator: str = ""
    labels: Mapping[str, Mapping[Any, str]] = field(default_factory=dict)  # Stata's, by column

    def column(self, name: str) -> pd.Series:
        return self.frame[column_named(str(name), self.frame.columns)]


def column_named(name: str, headers: Iterable[Any]) -> Any:
    """The header that is this name, exactly or else but for case and punctuation."""
    known = list(headers)
    exact = [each for each in known if str(each).strip() == name.strip()]
    found = exact or [each for each in known if squeezed(each) == squeezed(name) != ""]
    if len(found) > 1:
        raise ScenarioError(f"has {len(found)} columns named {quoted(name)}; rename all but one")
    if not found:
        names = [str(each).strip() for each in known[:50]]
        raise ScenarioError(f"has no column {quoted(name)}; {suggestion(name, names)}")
    return found[0]


def identifiers(headers: Iterable[Any]) -> list[Any]:
    return [
        each
        for each in headers
        if _IDENTIFIERS.fullmatch(squeezed(each)) and squeezed(each) not in ("no", "number")
    ]


def read_sheet(path: Path, wanted: Sequence[str], sheet: str | None) -> Sheet:
    raw, suffix = read_bytes(path), path.suffix.lower()
    if sheet is not None and not raw.startswith(_EXCEL_MARKS):
        raise refusal("--sheet", "is for Excel files")
    if not raw.startswith(_EXCEL_MARKS) and suffix not in (".dta", ".xpt", ".sas7bdat"):
        return _read_text(decode(raw), wanted)
    try:
        if raw.startswith(_EXCEL_MARKS):
            return _read_excel(raw, wanted, sheet)
        return _read_stata(raw) if suffix == ".dta" else _read_sas(raw, suffix)
    except ScenarioError:
        raise
    except Exception as error:  # Each reader has its own ways to fail on a damaged file.
        raise ScenarioError(f"cannot be read as a {suffix or 'workbook'} file: {error}") from None


def numbered(frame: pd.DataFrame, first: int = 1) -> pd.DataFrame:
    return frame.set_axis(range(first, first + len(frame)))


def _header_among(candidates: Iterable[tuple[Any, Sequence[Any]]], wanted: Sequence[str]) -> Any:
    """Of (place, cells), the place of the first row with every wanted name; else the nearest."""
    names = {squeezed(each) for each in wanted}

    def merit(candidate: tuple[Any, Sequence[Any]]) -> tuple[int, int]:
        found = len(names & {squeezed(each) for each in candidate[1]})
        is_prose = isinstance(candidate[0], tuple) and candidate[0][1] == " "
        return found, -is_prose if found else len(candidate[1]) * (not is_prose)

    best = max(candidates, key=merit, default=None)
    if best is None:
        raise ScenarioError("is empty")
    return best[0]


def _read_text(text: str, wanted: Sequence[str]) -> Sheet:
    top = [line[:100_000] for line in islice(io.StringIO(text), _LINES_ABOVE_HEADER)]
    candidates = (
        ((above, separator), next(csv.reader([line], delimiter=separator, skipinitialspace=True)))
        for above, line in enumerate(top)
        if line.strip()
        for separator in _SEPARATORS
    )
    above, separator = _header_among(candidates, wanted)
    records = _records(text, above, separator)
    _, header = next(records)
    while header and not header[-1].strip():
        header.pop()
    kept = list(
        dict.fromkeys([column_named(name, header) for name in wanted] + identifiers(header))
    )
    places, width = [header.index(name) for name in kept], len(header)
    lines, cells, has_row_names = [], [], None
    for line, record in records:
        if has_row_names is None:  # R's write.table gives its row names no header.
            has_row_names = (
                separator in " \t"
                and len(record) == width + 1
                and record[0].isdecimal()
                and bool(record[-1])
            )
        record = record[has_row_names:]
        if len(record) != width:
            if any(each.strip() for each in record[width:]) or (
                separator == " " and len(record) < width
            ):
                hint = (
                    "; a decimal comma needs quotes, or another separator"
                    if separator == ","
                    else ""
                )
                raise ScenarioError(
                    f"row {line} has {len(record)} values, but the header has {width}{hint}"
                )
            record = record + [""] * (width - len(record))
        lines.append(line)
        cells.append(tuple(record[place] for place in places))
    return Sheet(pd.DataFrame(cells, index=lines, columns=kept, dtype=object), separator)


def _records(text: str, above: int, separator: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank, each with its line."""
    lines = (line.rstrip(" \n") + "\n" for line in islice(io.StringIO(text), above, None))
    reader, start = csv.reader(lines, delimiter=separator, skipinitialspace=True), above + 1
    try:
        for record in reader:
            joined = "".join(record)
            # A quote left open would swallow the rows after it without a word.
            if "\n" in joined and any(
                "\n" in each
                and each.count(separator) >= max(len(record) - 1, 2)
                and separator != " "
                for each in record
            ):
                raise csv.Error
            if joined.strip():
                yield start, record
            start = above + reader.line_num + 1
    except csv.Error:
        raise ScenarioError(f"row {start} has a quotation mark that is not closed") from None


def _read_excel(raw: bytes, wanted: Sequence[str], name: str | None) -> Sheet:
    sheets = pd.read_excel(
        io.BytesIO(raw), sheet_name=None, header=None, dtype=object, keep_default_na=False
    )
    if name is not None:
        named = {title: sheets[title] for title in sheets if squeezed(title) == squeezed(name)}
        if not named:
            raise refusal("--sheet", f"{quoted(name)} is not a sheet; {suggestion(name, sheets)}")
        sheets = named
    found, failures = {}, []
    for title, frame in sheets.items():
        try:
            top = enumerate(frame.head(_LINES_ABOVE_HEADER).to_numpy().tolist())
            above = _header_among(
                ((row, [each for each in cells if each != ""]) for row, cells in top), wanted
            )
            table = numbered(frame.iloc[above + 1 :], above + 2).set_axis(
                list(frame.iloc[above]), axis=1
            )
            for column in wanted:
                column_named(column, table.columns)
            found[title] = table[(table != "").any(axis=1)]
        except ScenarioError as failure:
            failures.append(failure)
    if len(found) > 1:
        raise ScenarioError(
            f"has these columns on the sheets {', '.join(found)}; choose one with --sheet"
        )
    if not found:
        raise failures[0]
    return Sheet(found.popitem()[1])


def _read_stata(raw: bytes) -> Sheet:
    codes = pd.read_stata(io.BytesIO(raw), convert_categoricals=False)
    labels = {}
    with suppress(ValueError):  # Two codes share a label; the codes then speak for themselves.
        shown = pd.read_stata(io.BytesIO(raw), convert_dates=False).select_dtypes("category")
        labels = {
            name: dict(zip(codes[name], shown[name].astype(str), strict=True)) for name in shown
        }
    return Sheet(numbered(codes), labels=labels)


def _read_sas(raw: bytes, suffix: str) -> Sheet:
    frame = pd.read_sas(io.BytesIO(raw), format="xport" if suffix == ".xpt" else "sas7bdat")
    for name in frame.select_dtypes("number"):
        frame[name] = frame[name].mask(frame[name].abs() < 1e-70, 0.0)  # pandas reads 0 as 5e-79.
    for name in frame.select_dtypes(exclude=["number", "datetime"]):
        frame[name] = frame[name].map(
            lambda each: decode(each) if isinstance(each, bytes) else each
        )
    return Sheet(numbered(frame))
