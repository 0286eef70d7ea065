"""The names of keys, which may be typed in any case, and are joined by dots."""

import re
from typing import Any


def key_of(typed: Any) -> Any:
    """Words ignore case, and take - or a space for _. Times, as keys, stay as they are."""
    if isinstance(typed, str) and typed.strip()[:1].isalpha():
        return re.sub(r"[-\u2010–—\s]+", "_", typed.strip().lower())
    return typed


def join(path: str, key: Any) -> str:
    return f"{path}.{key}" if path else str(key)
