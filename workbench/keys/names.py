"""The names of keys, which may be typed in any case, and are joined by dots."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any, TypeVar

Key = TypeVar("Key")

_SEPARATORS = re.compile(r"[-\u2010–—\s]+")


class _Key(str):
    written: str


def key_of(typed: object) -> Any:
    """Words ignore case, and take - or a space for _. Times, as keys, stay as they are."""
    if isinstance(typed, str) and typed.strip()[:1].isalpha():
        key = _Key(_SEPARATORS.sub("_", name_of(typed).lower()))
        key.written = name_of(typed)
        return key
    return typed


def name_of(key: object) -> str:
    """A key that is the user's own name for something, as it was written."""
    if isinstance(key, _Key):
        return key.written
    return str(key).strip().encode(errors="replace").decode()  # UTF-8 has no lone surrogates.


def as_written(value: object) -> Any:
    """With every key in it as it was written."""
    if isinstance(value, Mapping):
        return {
            name_of(key) if isinstance(key, str) else key: as_written(each)
            for key, each in value.items()
        }
    return value


def matching(key: str, among: Iterable[Any]) -> Any:
    """The one that is this key but for its spelling; or else the key itself."""
    parts = name_of(key).split(".")
    return next((each for each, length in leading(parts, among) if length == len(parts)), key)


def leading(parts: Sequence[str], among: Iterable[Key]) -> Iterator[tuple[Key, int]]:
    """The keys that these parts of a dotted key start with, and how many parts each takes.

    The longest comes first, and then one that is spelt exactly so.
    """
    folded = _folded(".".join(parts))
    found = [(key, len(own)) for key in among if (own := _folded(str(key))) == folded[: len(own)]]
    return iter(
        sorted(found, key=lambda each: (-each[1], name_of(each[0]) != ".".join(parts[: each[1]])))
    )


@lru_cache(maxsize=4096)
def _folded(dotted_key: str) -> tuple[str, ...]:
    """What all spellings share, part by part."""
    first, *others = _SEPARATORS.sub("_", name_of(dotted_key).lower()).split(".")
    return first, *(part.removeprefix("_") for part in others)


def join(path: str, key: object) -> str:
    return f"{path}.{key}" if path else str(key)


def look_up(document: Any, dotted_key: str) -> Any:
    """Raises LookupError if there is no such value."""
    first, dot, rest = dotted_key.partition(".")
    if isinstance(document, list) and first.isdecimal() and len(first) < 10:
        return look_up(document[int(first)], rest) if dot else document[int(first)]
    if isinstance(document, Mapping):
        if dotted_key in document:
            return document[dotted_key]
        if first in document:  # By far the most common, and much faster than a search.
            with suppress(LookupError):
                return look_up(document[first], rest)
        parts = dotted_key.split(".")
        for key, length in leading(parts, document):  # Names, and `inputs`, have dots of their own.
            if length == len(parts):
                return document[key]
            if key != first:
                with suppress(LookupError):
                    return look_up(document[key], ".".join(parts[length:]))
    raise LookupError(dotted_key)
