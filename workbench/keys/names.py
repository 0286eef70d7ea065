"""The names of keys, which may be typed in any case, and are joined by dots."""

import re
from collections.abc import Iterable, Mapping
from typing import Any


class _Key(str):
    written: str


def key_of(typed: Any) -> Any:
    """Words ignore case, and take - or a space for _. Times, as keys, stay as they are."""
    if isinstance(typed, str) and typed.strip()[:1].isalpha():
        key = _Key(re.sub(r"[-\u2010–—\s]+", "_", typed.strip().lower()))
        key.written = name_of(typed)
        return key
    return typed


def name_of(key: Any) -> str:
    """A key that is the user's own name for something, as it was written."""
    return key.written if isinstance(key, _Key) else str(key).strip()


def as_written(value: Any) -> Any:
    """With every key in it as it was written."""
    if isinstance(value, Mapping):
        return {
            name_of(key) if isinstance(key, str) else key: as_written(each)
            for key, each in value.items()
        }
    return value


def matching(key: str, among: Iterable[Any]) -> Any:
    """The one that is this key but for its spelling; or else the key itself."""
    return next((each for each in among if key_of(str(each)) == key_of(key)), key)


def join(path: str, key: Any) -> str:
    return f"{path}.{key}" if path else str(key)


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
            document = document[part if part in document else matching(part, document)]
        else:
            raise LookupError(part)
    return document
