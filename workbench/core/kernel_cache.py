"""numba's cache on disk, made safe against damage and quick to load.

That takes some of numba's private names. Where they are gone, its own cache serves.
"""

import os
import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core import event

from workbench.core.notices import SAID_COMPILING, notify

# No fastmath: the last digits would depend on the processor and on the order of compiling.
_OPTIONS = {"nogil": True, "error_model": "numpy"}
same = numba.njit(inline="always")(lambda values: values)


def cached(function: Callable[..., Any]) -> Any:
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # Neither the install nor the home folder can hold a cache.
        return numba.njit(**_OPTIONS)(function)
    with suppress(AttributeError, ImportError):
        compiled._cache = _Dispensable(compiled._cache)
    return compiled


class _CheckedFiles:
    """numba's cache files, each entry with a checksum and the source that it was compiled from.

    Damaged machine code can crash the process. And where a full disk let numba write its index
    but not the entry, the index would point to the code of an older source.
    """

    def __init__(self, files: Any) -> None:
        from numba.core.serialize import dumps

        self._save, self._load, self.flush = files.save, files.load, files.flush
        self._source, self._dumps = files._source_stamp, dumps

    def save(self, key: Any, code: Any) -> None:
        entry = self._dumps((self._source, key, code))
        self._save(key, (zlib.crc32(entry), entry))

    def load(self, key: Any) -> Any:
        saved = self._load(key)
        if saved is None or zlib.crc32(saved[1]) != saved[0]:
            return None
        source, own_key, code = pickle.loads(saved[1])
        return code if (source, own_key) == (self._source, key) else None


class _Dispensable:
    """A cache whose failures cost only the time to compile again."""

    def __init__(self, cache: Any) -> None:
        from numba.core.runtime import rtsys

        self._cache, self._load, self._start = cache, cache._load_overload, rtsys.initialize
        cache._cache_file = _CheckedFiles(cache._cache_file)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba's own would first import all that compiling needs, which takes half a second."""
        try:
            self._start(context)
            return self._load(signature, context)
        except Exception:  # Damage can make unpickling fail in any way.
            with suppress(OSError):
                self._cache.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # a full disk, or a damaged index that could not be replaced
            self._cache.save_overload(signature, compiled)


class _CompileNotice(event.Listener):  # type: ignore[misc]
    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__
        if SAID_COMPILING not in os.environ and module.startswith("workbench."):
            os.environ[SAID_COMPILING] = "1"
            notify("Compiling for this machine; each part needs this only once.")

    def on_end(self, compilation: Any) -> None:
        """Nothing to say: the results follow."""


event.register("numba:compile", _CompileNotice())
