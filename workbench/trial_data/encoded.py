"""Columns whose labels are the data, and whose values only number them.

Stata's encode stores the texts "0" and "1" as the codes 1 and 2, and shows only the texts.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from workbench.core.errors import ScenarioError, quoted, refusal
from workbench.trial_data.cells import as_number, spelled
from workbench.trial_data.files.sheet import Sheet


def categories_as_shown(sheet: Sheet, names: Iterable[str]) -> Sheet:
    """A code with no label shows as itself, and must not pass for another code's label."""
    for name in names:
        cells, labels, bare = _labelling(sheet, name)
        if _has_other_numbers(labels):
            numbers = {as_number(label): code for code, label in labels.items()}
            for code in bare:
                if (number := as_number(code)) is not None and number in numbers:
                    both = f"has no label, but is the label of the code {spelled(numbers[number])}"
                    raise _partly_labelled(cells, code, both)
            sheet = _decoded(sheet, cells, labels)
    return sheet


def times_as_shown(sheet: Sheet, name: str) -> Sheet:
    cells, labels, bare = _labelling(sheet, name)
    if _has_other_numbers(labels):
        if bare:
            what = "has no label, while others are labelled with other numbers"
            raise _partly_labelled(cells, bare[0], f"{what}, so it may be a code or a time")
        return _decoded(sheet, cells, labels)
    # Codes count up to the number of labels; 30 and 60 for "1 month" and "2 months" are days.
    count = len(sheet.labels.get(cells.name, {}))
    if not bare and all(as_number(code) in range(count + 1) for code in labels):
        for code, label in labels.items():
            if re.search(r"\d", label) and spelled(code) not in re.findall(r"\d+", label):
                example = f"{spelled(code)} is labelled {quoted(label)}"
                message = f"holds codes, not times: {example}; store the times as numbers"
                raise refusal(str(cells.name).strip(), message)
    return sheet


def dates_as_shown(sheet: Sheet, names: Iterable[str]) -> Sheet:
    """Plain numbers are no dates, so any that they stand for are in their labels."""
    for name in names:
        cells, labels, bare = _labelling(sheet, name)
        if labels and not bare and pd.api.types.is_numeric_dtype(cells):
            sheet = _decoded(sheet, cells, labels)
    return sheet


def _labelling(sheet: Sheet, name: str) -> tuple[pd.Series, dict[Any, str], list[Any]]:
    """The column, the labels of the codes that are in it, and its codes that have none."""
    cells = sheet.column(name)
    known = {spelled(code): label for code, label in sheet.labels.get(cells.name, {}).items()}
    if not known:
        return cells, {}, []
    found = {code: known.get(spelled(code), "").strip() for code in cells.dropna().unique()}
    labels = {code: label for code, label in found.items() if label}
    return cells, labels, [code for code in found if code not in labels and spelled(code)]


def _has_other_numbers(labels: dict[Any, str]) -> bool:
    pairs = ((as_number(code), as_number(label)) for code, label in labels.items())
    return any(None not in pair and pair[0] != pair[1] for pair in pairs)


def _decoded(sheet: Sheet, cells: pd.Series, labels: dict[Any, str]) -> Sheet:
    """The labels become text cells, and are then read as those of a text file are."""
    frame = sheet.frame.copy(deep=False)
    frame[cells.name] = cells.map(labels).astype(object).where(cells.isin(list(labels)), cells)
    others = {header: each for header, each in sheet.labels.items() if header != cells.name}
    return replace(sheet, frame=frame, labels=others, decoded={*sheet.decoded, cells.name})


def _partly_labelled(cells: pd.Series, code: Any, what: str) -> ScenarioError:
    place = f"{spelled(code)} (row {(cells == code).idxmax()})"
    return refusal(str(cells.name).strip(), f"{place} {what}; label every code, or none")
