"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import Any

import openpyxl
import pandas as pd
from openpyxl.utils import get_column_letter
from openpyxl.utils.escape import unescape

from workbench.core.errors import ScenarioError
from workbench.trial_data.files.sheet import (
    LINES_ABOVE_HEADER,
    Sheet,
    Wanted,
    column_named,
    names_found,
    numbered,
    only_sheet,
)

Cell = tuple[int, int]  # row and column, from 0


def read_excel(raw: bytes, wanted: Wanted) -> Sheet:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about styles and extensions, never values
        frames = pd.read_excel(
            io.BytesIO(raw), sheet_name=None, header=None, dtype=object, keep_default_na=False
        )
        unworked = _unworked_formulas(raw)
    readers = {
        title: partial(_table, frame, wanted.columns, unworked.get(title, []))
        for title, frame in frames.items()
    }
    return only_sheet(readers, wanted.sheet, "sheet")


def _table(frame: pd.DataFrame, wanted: Sequence[str], unworked: list[Cell]) -> Sheet:
    def merit(row: int) -> tuple[int, int]:
        cells = [each for each in frame.iloc[row] if each != ""]
        found = names_found(cells, wanted)
        return found, 0 if found else len(cells)

    if frame.empty:
        _require_values(unworked)
        raise ScenarioError("is empty")
    above = max(range(min(len(frame), LINES_ABOVE_HEADER)), key=merit)
    header = [_unescaped(each) for each in frame.iloc[above]]
    if names_found(header, wanted) < names_found(wanted, wanted):
        _require_values([(row, column) for row, column in unworked if row <= above])
    used = [header.index(column_named(name, header)) for name in wanted]
    _require_values([(row, column) for row, column in unworked if row > above and column in used])
    table = numbered(frame.iloc[above + 1 :], above + 2)
    for column in used:
        table[column] = pd.Series(map(_unescaped, table[column]), table.index, dtype=object)
    return Sheet(table[(table != "").any(axis=1)].set_axis(header, axis=1))


def _unescaped(cell: Any) -> Any:
    """Excel writes a carriage return as _x000D_."""
    return unescape(cell) if isinstance(cell, str) else cell


def _require_values(unworked: list[Cell]) -> None:
    if unworked:
        row, column = unworked[0]
        raise ScenarioError(
            f"cell {get_column_letter(column + 1)}{row + 1} is a formula with no stored value;"
            " open the workbook in Excel, recalculate it and save it"
        )


def _unworked_formulas(raw: bytes) -> dict[str, list[Cell]]:
    """By sheet. A program that writes a formula leaves its value out, or puts 0 for every one."""
    if not _has_formulas(raw):
        return {}
    with (
        closing(openpyxl.load_workbook(io.BytesIO(raw), read_only=True)) as typed,
        closing(openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)) as stored,
    ):
        formulas = {
            sheet.title: _stored_values(sheet, stored[sheet.title]) for sheet in typed.worksheets
        }
        awaits_excel = bool(stored.calculation and stored.calculation.fullCalcOnLoad)
    values = [value for cells in formulas.values() for value in cells.values()]
    all_unworked = awaits_excel and all(value == 0 for value in values)
    return {
        title: [cell for cell, value in cells.items() if value is None or all_unworked]
        for title, cells in formulas.items()
    }


def _has_formulas(raw: bytes) -> bool:
    if not raw.startswith(b"PK"):  # The older format always stores its values.
        return False
    archive = zipfile.ZipFile(io.BytesIO(raw))
    sheets = (name for name in archive.namelist() if "worksheets/" in name)
    return any(re.search(rb"<(\w+:)?f[ >]", archive.read(name)) for name in sheets)


def _stored_values(typed: Any, stored: Any) -> dict[Cell, Any]:
    """Of each formula on a sheet. One that gave empty text has a type, but no value."""
    typed.reset_dimensions()
    stored.reset_dimensions()
    return {
        (formula.row - 1, formula.column - 1): "" if cell.data_type == "str" else cell.value
        for formulas, cells in zip(typed.iter_rows(), stored.iter_rows(), strict=True)
        for formula, cell in zip(formulas, cells, strict=True)
        if formula.data_type == "f"
    }
