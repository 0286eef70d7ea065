"""Results as plain data: what strict JSON can hold."""

import math
from collections.abc import Mapping
from typing import Any


def plain(value: Any) -> Any:
    """Arrays become lists, and a number that is not finite becomes None."""
    if type(value) is float:  # by far the most common
        return value if math.isfinite(value) else None
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {_key(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return str(value) if isinstance(value, str) else value


def as_typed(value: Any) -> Any:
    """Plain data in which whole numbers have no decimal point, as in a scenario."""
    if isinstance(value, Mapping):
        return {_key(key): as_typed(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [as_typed(each) for each in value]
    return int(value) if isinstance(value, float) and value.is_integer() else plain(value)


def look_up(document: Any, dotted_key: str) -> Any:
    """Raises LookupError if there is no such value."""
    parts = dotted_key.split(".")
    for index, part in enumerate(parts):
        rest = ".".join(parts[index:])
        if isinstance(document, Mapping) and rest in document:
            return document[rest]  # The keys of `inputs` have dots of their own.
        if isinstance(document, list) and part.isdecimal() and len(part) < 10:
            document = document[int(part)]
        elif isinstance(document, Mapping):
            document = document[part]
        else:
            raise LookupError(part)
    return document


def _key(key: Any) -> str:
    return str(key if isinstance(key, str) else as_typed(key))
