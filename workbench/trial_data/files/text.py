"""Text with any common separator, and perhaps a title above its header."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice

import pandas as pd

from workbench.core.decoding import decode
from workbench.core.errors import ScenarioError
from workbench.trial_data.files.sheet import (
    LINES_ABOVE_HEADER,
    Sheet,
    columns_to_keep,
    names_found,
    require_few_rows,
)

_SEPARATORS = ",;\t| "
_LONGEST_HEADER = 100_000


def read_text(raw: bytes, wanted: Sequence[str]) -> Sheet:
    text = decode(raw)
    require_few_rows(text.count("\n") - 1)
    above, separator = _header_place(text, wanted)
    records = _records(text, above, separator)
    _, header = next(records)
    while header and not header[-1].strip():
        header.pop()
    kept = columns_to_keep(header, wanted)
    places, width = [header.index(name) for name in kept], len(header)
    lines, cells, has_row_names = [], [], None
    for line, record in records:
        if has_row_names is None:
            has_row_names = _starts_with_row_name(record, width, separator)
        if has_row_names:
            record = record[1:]
        if len(record) != width:
            record = _padded(record, width, separator, line)
        lines.append(line)
        cells.append(tuple(record[place] for place in places))
    return Sheet(pd.DataFrame(cells, index=lines, columns=kept, dtype=object), separator)


def _lines(text: str) -> Iterator[str]:
    return (match[1] for match in re.finditer(r"(?!\Z)(.*)\n?", text))


def _header_place(text: str, wanted: Sequence[str]) -> tuple[int, str]:
    """The lines above the header, and the separator: those that show the most wanted names."""
    merits = {}
    for above, line in enumerate(islice(_lines(text), LINES_ABOVE_HEADER)):
        for separator in _SEPARATORS if line.strip() else "":
            start = line[:_LONGEST_HEADER]
            cells = next(csv.reader([start], delimiter=separator, skipinitialspace=True))
            found = names_found(cells, wanted)
            # Spaces also part the words of a title. With no name found, the widest row is blamed.
            merits[above, separator] = found, separator != " ", 0 if found else len(cells)
    if not merits:
        raise ScenarioError("is empty")
    return max(merits, key=merits.__getitem__)


def _starts_with_row_name(record: list[str], width: int, separator: str) -> bool:
    """R's write.table gives its row names no header."""
    is_wider = len(record) == width + 1 and bool(record[-1])
    return separator in " \t" and is_wider and record[0][-1:].isdecimal()


def _padded(record: list[str], width: int, separator: str, line: int) -> list[str]:
    is_too_long = any(each.strip() for each in record[width:])
    if is_too_long or (separator == " " and len(record) < width):
        hint = "; a decimal comma needs quotes, or another separator" if separator == "," else ""
        raise ScenarioError(
            f"row {line} has {len(record)} values, but the header has {width}{hint}"
        )
    return record + [""] * (width - len(record))


def _records(text: str, above: int, separator: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank, each with its line."""
    lines = (line.rstrip(" ") + "\n" for line in islice(_lines(text), above, None))
    reader, start = csv.reader(lines, delimiter=separator, skipinitialspace=True), above + 1
    try:
        for record in reader:
            joined = "".join(record)
            if "\n" in joined and _has_swallowed_rows(record, separator):
                raise csv.Error
            if joined.strip():
                yield start, record
            start = above + reader.line_num + 1
    except csv.Error:
        raise ScenarioError(f"row {start} has a quotation mark that is not closed") from None


def _has_swallowed_rows(record: list[str], separator: str) -> bool:
    """A quote left open takes in the rows after it, without a word from the reader."""
    many = max(len(record) - 1, 2)
    return separator != " " and any(
        "\n" in each and each.count(separator) >= many for each in record
    )
