"""A result as flat rows, for a DataFrame or a CSV file."""

import sys
from collections.abc import Iterator, Mapping
from typing import Any

from workbench.core.plain import Keys
from workbench.report.formats import stated

_NOT_FIGURES = ("inputs", "method", "checks", "warnings")


def tidy_rows(result: Keys) -> list[dict[str, Any]]:
    """Columns have the dotted keys of `sweep` and `expect`; the looks count from 0."""
    return [
        {key: _scalar(value) for key, value in row["inputs"].items()}
        | dict(_flattened({key: row[key] for key in row if key not in _NOT_FIGURES}, ""))
        | {"warnings": "; ".join(row.get("warnings", []))}
        for row in result["rows"]
    ]


def _flattened(value: object, path: str) -> Iterator[tuple[str, Any]]:
    if path == "analytic.effect" or not isinstance(value, Mapping | list):
        yield sys.intern(path), _scalar(value)  # Every row has the same names.
        return
    for key, each in value.items() if isinstance(value, Mapping) else enumerate(value):
        yield from _flattened(each, f"{path}.{key}" if path else str(key))


def _scalar(value: object) -> Any:
    return stated(value) if isinstance(value, Mapping | list) else value
