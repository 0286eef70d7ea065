"""Results as plain data: what strict JSON can hold. Typed values become that once, at the end."""

import dataclasses
import io
import json
import math
from collections.abc import Mapping
from functools import cache
from itertools import islice
from typing import Any

import yaml


class _Empty(dict[str, Any]):
    __hash__ = object.__hash__  # type: ignore[assignment]


EMPTY: Mapping[str, Any] = _Empty()  # a mapping that can be a default
NULL = math.nan  # for an optional figure that keeps its key, but has no value
Keys = Mapping[str, Any]  # of a scenario or one of its sections, as text gave them
_AS_THEY_ARE = frozenset({int, str, bool, type(None)})


def optional(absent: object = None) -> Any:
    """A field of a dataclass that has no key in a result while it is `absent`."""
    return dataclasses.field(default=absent, metadata={"optional": True})


def merged() -> Any:
    """A field whose own keys, if it has any, stand in a result in its place."""
    return dataclasses.field(default=None, metadata={"merged": True})


def unreported(default: object = ()) -> Any:
    """A field that has no key in a result."""
    return dataclasses.field(default=default, metadata={"unreported": True})


def plain(value: Any) -> Any:
    """Dataclasses become mappings, arrays become lists, and a number that is not finite, None."""
    kind = type(value)
    if kind is float:  # by far the most common
        return value if math.isfinite(value) else None
    if kind in _AS_THEY_ARE:
        return value
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, (list, tuple)):
        return [plain(each) for each in value]
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Mapping):
        return {_key(key): plain(each) for key, each in value.items()}
    return _plain_fields(value) if dataclasses.is_dataclass(value) else value


def _plain_fields(instance: Any) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, marks, absent in _fields_of(instance.__class__):
        value = getattr(instance, name)
        if "merged" in marks:
            found |= plain(value) or {}
        elif "unreported" not in marks and not ("optional" in marks and value is absent):
            found[name] = plain(value)
    return found


@cache
def _fields_of(kind: Any) -> list[tuple[str, Mapping[str, bool], object]]:
    return [(each.name, each.metadata, each.default) for each in dataclasses.fields(kind)]


def count(value: Any) -> Any:
    """A whole number as an integer; an unrounded size, or None, as it is."""
    return int(value) if value is not None and float(value).is_integer() else value


def as_typed(value: Any) -> Any:
    """Plain data in which whole numbers have no decimal point, as in a scenario."""
    if type(value) in _AS_THEY_ARE:
        return value
    if isinstance(value, Mapping):
        return {_key(key): as_typed(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [as_typed(each) for each in value]
    return int(value) if isinstance(value, float) and value.is_integer() else plain(value)


def _key(key: Any) -> str:
    return str(key if isinstance(key, str) else as_typed(key))


def json_text(document: Any) -> str:
    """Written piece by piece, since a list of all the pieces takes seven times the memory."""
    written = io.StringIO()
    pieces = json.JSONEncoder(indent=1, allow_nan=False).iterencode(document)
    while some := "".join(islice(pieces, 10_000)):
        written.write(some)
    return f"{written.getvalue()}\n"


def yaml_text(document: Keys) -> str:
    return yaml.safe_dump(
        dict(document), sort_keys=False, allow_unicode=True, default_flow_style=None, width=88
    )
