"""The way back from a plain result to its types."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

Typed = TypeVar("Typed")
Reader = Callable[[Any], Any]


def parsed(kind: type[Typed], stored: Mapping[str, Any], **known: object) -> Typed:
    """Keys that the dataclass lacks are passed over. `known` are fields that were not stored."""
    own: Any = kind
    for name, is_merged, read in _fields_of(own):
        if is_merged:
            known[name] = read(stored)
        elif name in stored:
            value = stored[name]
            known[name] = value if read is _as_it_is or value is None else read(value)
    return kind(**known)


@cache
def _fields_of(kind: Any) -> list[tuple[str, bool, Reader]]:
    hints, fields = get_type_hints(kind), dataclasses.fields(kind)
    return [
        (each.name, "merged" in each.metadata, _reader(hints[each.name]))
        for each in fields
        if "unreported" not in each.metadata
    ]


def _reader(hint: Any) -> Reader:
    origin, inner = get_origin(hint), get_args(hint)
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return lambda stored: parsed(hint, stored)
    if origin is UnionType and dataclasses.is_dataclass(inner[0]):
        # A part that is merged into its parent is there if its first key is.
        first = dataclasses.fields(inner[0])[0].name
        return lambda stored: parsed(inner[0], stored) if first in stored else None
    if origin is Sequence and (read := _reader(inner[0])) is not _as_it_is:
        return lambda stored: [read(each) for each in stored]
    if origin is Mapping and (read := _reader(inner[1])) is not _as_it_is:
        return lambda stored: {key: read(each) for key, each in stored.items()}
    return _as_it_is


def _as_it_is(stored: Any) -> Any:
    return stored
