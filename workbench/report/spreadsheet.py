"""Rows as a CSV file that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence


def csv_bytes(rows: Sequence[Mapping[str, object]]) -> bytes:
    columns = list(dict.fromkeys(key for row in rows for key in row))
    written = io.StringIO()
    writer = csv.writer(written, lineterminator="\n")
    writer.writerow(_as_text(columns))
    writer.writerows(_as_text(row.get(key) for key in columns) for row in rows)
    text = written.getvalue()
    # Without the mark, Excel would misread any letter beyond ASCII.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace")


def _as_text(cells: Iterable[object]) -> list[object]:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    return [
        f"'{cell}"
        if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        else cell
        for cell in cells
    ]
