"""A data frame that R saved with saveRDS. Reading it runs no R code."""

import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from rdata.conversion import DEFAULT_CLASS_MAP, convert, convert_attrs
from rdata.parser import RData, RObject, parse_data

from workbench.errors import ScenarioError
from workbench.trial_data.files.date_formats import DAY, after
from workbench.trial_data.files.sheet import (
    Sheet,
    Wanted,
    columns_to_keep,
    numbered,
    require_few_rows,
)


class _Frame(NamedTuple):
    columns: Mapping[str, Any]
    attributes: Mapping[str, Any]


def read_rds(raw: bytes, wanted: Wanted) -> Sheet:
    if raw.startswith(b"RD"):
        raise ScenarioError("is an R workspace; save the one data frame with saveRDS")
    parsed = parse_data(raw, extension=".rds")
    frame = _converted(parsed)
    if not isinstance(frame, _Frame):
        raise ScenarioError("does not hold a data frame")
    names = [str(each) for each in frame.columns]
    # The package foreign keeps the columns' descriptions on the frame; haven, on each column.
    listed = frame.attributes.get("variable.labels", frame.attributes.get("var.labels", []))
    descriptions = dict(zip(names, map(str, np.asarray(listed)), strict=False))
    columns, labels = {}, {}
    for name in columns_to_keep(names, wanted.columns):
        column = frame.columns[name]
        if isinstance(column, Mapping):
            raise ScenarioError(f"{name} is a list; if it holds dates, save them with as.POSIXct")
        if np.ndim(column) != 1:
            raise ScenarioError(f"{name} has several values per row; give each a column of its own")
        require_few_rows(len(column))
        attributes = convert_attrs(parsed.object.value[names.index(name)], _converted)
        columns[name] = _without_declared_missing(_series(column), attributes)
        codes = attributes.get("labels", attributes.get("value.labels"))
        if hasattr(codes, "coords") and "levels" not in attributes:
            labels[name] = _by_code(codes)
        if "label" in attributes:
            descriptions[name] = " ".join(map(str, np.ravel(attributes["label"])))
    return Sheet(numbered(pd.DataFrame(columns)), labels=labels, descriptions=descriptions)


def _converted(parsed: RData | RObject) -> Any:
    classes = {
        **DEFAULT_CLASS_MAP,
        "data.frame": _Frame,
        "Date": lambda days, _: after("1970-01-01", _series(days).astype(float) * DAY),
        "POSIXct": _times,
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # Any other class is read as its plain values.
        return convert(parsed, classes, default_encoding="utf-8")


def _series(values: Any) -> pd.Series:
    """Integers and logicals with NA among them arrive as masked arrays."""
    if np.ma.isMaskedArray(values):
        return pd.Series(values.data.astype(object)).mask(np.ma.getmaskarray(values))
    return pd.Series(values)


def _times(seconds: Any, attributes: Mapping[str, Any]) -> pd.Series:
    zone = str(attributes.get("tzone", [""])[0]) or "UTC"
    times = after("1970-01-01", _series(seconds).astype(float))
    return times.dt.tz_localize("UTC").dt.tz_convert(zone)


def _without_declared_missing(column: pd.Series, attributes: Mapping[str, Any]) -> pd.Series:
    """haven keeps SPSS's missing values, and declares them beside the column."""
    if "na_values" in attributes:
        column = column.mask(column.isin(list(attributes["na_values"])))
    if "na_range" in attributes:
        column = column.mask(column.between(*attributes["na_range"]))
    return column


def _by_code(codes: Any) -> dict[Any, str]:
    """R has value labels as a vector of the codes, named by their labels."""
    names = codes.coords[codes.dims[0]].values
    return dict(zip(codes.values.tolist(), map(str, names), strict=True))
