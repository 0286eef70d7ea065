"""R's objects as rdata parses them: their parts, and their values by class."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from rdata.conversion import convert
from rdata.parser import RObject, RObjectType

from workbench.trial_data.files.date_formats import DAY, after


def members(pairs: RObject | None) -> dict[str, RObject]:
    """Of a pairlist, which is how R stores a workspace and an object's attributes."""
    found = {}
    while pairs is not None and pairs.info.type is RObjectType.LIST:
        found[str(converted(pairs.tag))], pairs = pairs.value
    return found


def elements(listed: RObject | None) -> dict[str, RObject]:
    """Of a list with names."""
    if listed is None:
        return {}
    return dict(zip(texts(attribute(listed, "names")), listed.value, strict=False))


def attribute(owner: RObject, *names: str) -> RObject | None:
    """The first of these that it has."""
    attributes = members(owner.attributes)
    return next((attributes[name] for name in names if name in attributes), None)


def texts(vector: RObject | None) -> list[str]:
    return [] if vector is None else [str(each) for each in np.ravel(converted(vector))]


def labels_by_code(codes: RObject | None) -> dict[Any, str]:
    """R has value labels as a vector of the codes, named by their labels."""
    if codes is None:
        return {}
    names = texts(attribute(codes, "names"))
    return dict(zip(np.ravel(converted(codes)).tolist(), names, strict=False))


def converted(parsed: RObject) -> Any:
    classes = {"factor": _factor, "integer64": _integers, "Date": _dates, "POSIXct": _times}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # Any other class is read as its plain values.
        return convert(parsed, classes, default_encoding="utf-8")


def series(values: Any) -> pd.Series:
    """Integers and logicals with NA among them arrive as masked arrays."""
    if np.ma.isMaskedArray(values):
        return pd.Series(values.data.astype(object)).mask(np.ma.getmaskarray(values))
    return pd.Series(values)


def _factor(codes: Any, attributes: Mapping[str, Any]) -> pd.Series:
    """A level may itself be NA, which no pandas category may."""
    return series(codes).map(dict(enumerate(attributes["levels"].tolist(), 1)))


def _integers(doubles: Any, _: Mapping[str, Any]) -> Any:
    """bit64 keeps each integer in the bits of a double, with the lowest of them for NA."""
    values = np.asarray(doubles, np.float64)
    integers = values.view(np.int64)
    # Negative integers have the bits of NaNs, and a file saved as text keeps only that they were.
    is_lost = np.isnan(values) & (integers > 0)
    return np.ma.masked_array(integers, is_lost | (integers == np.iinfo(np.int64).min))


def _dates(days: Any, _: Mapping[str, Any]) -> pd.Series:
    return after("1970-01-01", series(days).astype(float) * DAY)


def _times(seconds: Any, attributes: Mapping[str, Any]) -> pd.Series:
    zone = str(attributes.get("tzone", [""])[0]) or "UTC"
    times = after("1970-01-01", series(seconds).astype(float))
    return times.dt.tz_localize("UTC").dt.tz_convert(zone)
