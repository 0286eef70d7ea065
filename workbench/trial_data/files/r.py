"""A data frame that R saved with saveRDS. Reading it runs no R code."""

import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from rdata.conversion import DEFAULT_CLASS_MAP, convert
from rdata.parser import parse_data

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


class _Labelled(NamedTuple):
    """A column that haven brought from SAS, Stata or SPSS."""

    values: pd.Series
    labels: dict[Any, str]


def read_rds(raw: bytes, wanted: Wanted) -> Sheet:
    if raw.startswith(b"RD"):
        raise ScenarioError("is an R workspace; save the one data frame with saveRDS")
    classes = {
        **DEFAULT_CLASS_MAP,
        "data.frame": lambda columns, _: _Frame(columns),
        "Date": lambda days, _: after("1970-01-01", _series(days).astype(float) * DAY),
        "POSIXct": _times,
        "haven_labelled": _labelled,
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # Any other class is read as its plain values.
        frame = convert(parse_data(raw, extension=".rds"), classes, default_encoding="utf-8")
    if not isinstance(frame, _Frame):
        raise ScenarioError("does not hold a data frame")
    columns, labels = {}, {}
    for name in columns_to_keep([str(each) for each in frame.columns], wanted.columns):
        column = frame.columns[name]
        if isinstance(column, _Labelled):
            labels[name], column = column.labels, column.values
        if np.ndim(column) != 1:
            raise ScenarioError(f"{name} has several values per row; give each a column of its own")
        require_few_rows(len(column))
        columns[name] = _series(column)
    return Sheet(numbered(pd.DataFrame(columns)), labels=labels)


def _series(values: Any) -> pd.Series:
    """Integers and logicals with NA among them arrive as masked arrays."""
    if np.ma.isMaskedArray(values):
        return pd.Series(values.data.astype(object)).mask(np.ma.getmaskarray(values))
    return pd.Series(values)


def _times(seconds: Any, attributes: Mapping[str, Any]) -> pd.Series:
    zone = str(attributes.get("tzone", [""])[0]) or "UTC"
    times = after("1970-01-01", _series(seconds).astype(float))
    return times.dt.tz_localize("UTC").dt.tz_convert(zone)


def _labelled(values: Any, attributes: Mapping[str, Any]) -> _Labelled:
    """`labels` is a named vector, and SPSS's missing values are declared beside it."""
    column = _series(values)
    column = column.mask(column.isin(list(attributes.get("na_values", []))))
    if "na_range" in attributes:
        column = column.mask(column.between(*attributes["na_range"]))
    if "labels" not in attributes:
        return _Labelled(column, {})
    codes = attributes["labels"]
    names = codes.coords[codes.dims[0]].values
    return _Labelled(column, dict(zip(codes.values.tolist(), map(str, names), strict=True)))
