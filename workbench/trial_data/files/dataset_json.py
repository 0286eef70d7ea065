"""CDISC's Dataset-JSON: versions 1.0 and 1.1, and 1.1 with a row on each line (NDJSON)."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from workbench.core.decoding import decode
from workbench.core.errors import ScenarioError, quoted
from workbench.trial_data.files import date_formats
from workbench.trial_data.files.sheet import (
    Sheet,
    Wanted,
    columns_to_keep,
    numbered,
    only_sheet,
    require_few_rows,
)

_SPACE = re.compile(r"\s*")
_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_NUMERIC_TYPES = ("integer", "decimal", "float", "double")


class _DataSet(NamedTuple):
    columns: Any
    rows: Any
    records: Any  # the count of rows that the file states


def read_dataset_json(raw: bytes, wanted: Wanted) -> Sheet:
    values = list(_json_values(decode(raw)))
    if not values:
        raise ScenarioError("is empty")
    data_sets = _data_sets(values[0], values[1:]) if isinstance(values[0], dict) else {}
    if not data_sets:
        raise ScenarioError("is JSON but not Dataset-JSON: it has no columns, nor itemGroupData")
    readers = {name: partial(_sheet, each, wanted) for name, each in data_sets.items()}
    return only_sheet(readers, wanted.sheet, "data set")


def _json_values(text: str) -> Iterator[Any]:
    """One, or in NDJSON one after another."""
    decoder, place = json.JSONDecoder(), 0
    while (space := _SPACE.match(text, place)) and space.end() < len(text):
        value, place = decoder.raw_decode(text, space.end())
        yield value


def _data_sets(top: dict[str, Any], lines: list[Any]) -> dict[str, _DataSet]:
    if lines and ("columns" not in top or top.get("rows")):
        raise ScenarioError("holds several JSON documents, and so is not Dataset-JSON")
    if "columns" in top:
        rows = lines or top.get("rows", [])
        return {str(top.get("name", "")): _DataSet(top["columns"], rows, top.get("records"))}
    return {
        str(group.get("name", key)): _DataSet(
            group.get("items"), group.get("itemData", []), group.get("records")
        )
        for part in ("clinicalData", "referenceData")
        for key, group in (top.get(part) or {}).get("itemGroupData", {}).items()
    }


def _sheet(data_set: _DataSet, wanted: Wanted) -> Sheet:
    _require_whole(data_set)
    names = [str(each["name"]) for each in data_set.columns]
    columns, descriptions = {}, {}
    for name in columns_to_keep(names, wanted.columns):
        place = names.index(name)
        about = data_set.columns[place]
        columns[name] = _column([row[place] for row in data_set.rows], about)
        descriptions[name] = str(about.get("label") or "")
    return Sheet(numbered(pd.DataFrame(columns)), descriptions=descriptions)


def _require_whole(data_set: _DataSet) -> None:
    columns, rows, records = data_set
    if not isinstance(columns, list) or not all(
        isinstance(each, dict) and "name" in each for each in columns
    ):
        raise ScenarioError("is not Dataset-JSON: each column must be an object with a name")
    if not isinstance(rows, list):
        raise ScenarioError("is not Dataset-JSON: its rows must be a list")
    require_few_rows(len(rows))
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != len(columns):
            raise ScenarioError(f"row {number} is not a list of {len(columns)} values")
    if records is not None and records not in (len(rows), str(len(rows))):
        counts = f"has {len(rows):,} rows, but states {quoted(records)} records"
        raise ScenarioError(f"{counts}, so it may be incomplete; copy or export it again")


def _column(values: list[Any], about: dict[str, Any]) -> pd.Series:
    for number, value in enumerate(values, 1):
        if isinstance(value, list | dict):
            raise ScenarioError(f"row {number} has several values in {about['name']}")
    kind = str(about.get("dataType", about.get("type"))).lower()
    if kind in ("date", "datetime"):
        values = [_date(each) for each in values]
    elif kind in _NUMERIC_TYPES:
        values = [_number(each) for each in values]
    cells = pd.Series(values, dtype=object)
    if all(type(each) in (int, float) for each in cells.dropna()):
        # Version 1.0 has dates as SAS's numbers, known only by their formats.
        numbers = cells.astype(float)
        dated = date_formats.of_sas(numbers, str(about.get("displayFormat") or ""))
        if dated is not numbers:
            return dated
    return cells


def _date(value: Any) -> Any:
    """A partial date stays text, to be refused by its row."""
    with suppress(TypeError, ValueError):
        return datetime.fromisoformat(value).replace(tzinfo=None)
    return value


def _number(value: Any) -> Any:
    """A decimal comes as text, with a point for its mark. Any other form is left as typed."""
    if not isinstance(value, str):
        return value
    text = value.strip()
    return float(text) if _DECIMAL.fullmatch(text) else text or None
