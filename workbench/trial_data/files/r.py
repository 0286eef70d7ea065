"""A data frame that R saved, alone or in a workspace. Reading it runs no R code."""

import numpy as np
import pandas as pd
from rdata.parser import RObject, parse_data

from workbench.core.errors import ScenarioError
from workbench.trial_data.files import r_objects
from workbench.trial_data.files.r_objects import attribute, members, texts
from workbench.trial_data.files.sheet import (
    Sheet,
    Wanted,
    columns_to_keep,
    numbered,
    require_few_rows,
    titles_named,
)

_OBJECTS_NAMED = 20


def read_rds(raw: bytes, wanted: Wanted) -> Sheet:
    saved = parse_data(raw, extension=".rds").object
    if not _is_frame(saved):
        raise ScenarioError("does not hold a data frame")
    return _sheet(saved, wanted)


def read_workspace(raw: bytes, wanted: Wanted) -> Sheet:
    objects = members(parse_data(raw, extension=".rda").object)
    frames = [name for name, each in objects.items() if _is_frame(each)]
    if not frames:
        held = f"only {_listed(list(objects))}" if objects else "nor anything else"
        raise ScenarioError(f"holds no data frame, {held}")
    # R tells trial from Trial.
    exact = [name for name in frames if name == wanted.sheet]
    chosen = exact or titles_named(frames, wanted.sheet, "data frame")
    if len(chosen) > 1:
        raise ScenarioError(f"holds several data frames: {_listed(chosen)}; choose with --sheet")
    return _sheet(objects[chosen[0]], wanted)


def _is_frame(saved: RObject) -> bool:
    return "data.frame" in texts(attribute(saved, "class"))


def _listed(names: list[str]) -> str:
    return ", ".join(names[:_OBJECTS_NAMED]) + (", ..." if len(names) > _OBJECTS_NAMED else "")


def _sheet(frame: RObject, wanted: Wanted) -> Sheet:
    """Only the wanted columns are converted, so that no other can stop the reading."""
    names = texts(attribute(frame, "names"))
    # The package foreign keeps descriptions and Stata's labels on the frame; haven, on each column.
    listed = texts(attribute(frame, "variable.labels", "var.labels"))
    descriptions = dict(zip(names, listed, strict=False))
    table_of = dict(zip(names, texts(attribute(frame, "val.labels")), strict=False))
    tables = r_objects.elements(attribute(frame, "label.table"))
    columns, labels = {}, {}
    for name in columns_to_keep(names, wanted.columns):
        column = frame.value[names.index(name)]
        columns[name] = _cells(name, column)
        codes = attribute(column, "labels", "value.labels") or tables.get(table_of.get(name, ""))
        if not attribute(column, "levels") and (by_code := r_objects.labels_by_code(codes)):
            labels[name] = by_code
        if description := texts(attribute(column, "label")):
            descriptions[name] = " ".join(description)
    return Sheet(numbered(pd.DataFrame(columns)), labels=labels, descriptions=descriptions)


def _cells(name: str, column: RObject) -> pd.Series:
    values = r_objects.converted(column)
    if isinstance(values, dict):
        raise ScenarioError(f"{name} is a list; if it holds dates, save them with as.POSIXct")
    if np.ndim(values) != 1:
        raise ScenarioError(f"{name} has several values per row; give each a column of its own")
    require_few_rows(len(values))
    cells = r_objects.series(values)
    # haven keeps SPSS's missing values, and declares them beside the column.
    if missing := attribute(column, "na_values"):
        cells = cells.mask(cells.isin(list(r_objects.converted(missing))))
    if limits := attribute(column, "na_range"):
        cells = cells.mask(cells.between(*r_objects.converted(limits)))
    return cells
