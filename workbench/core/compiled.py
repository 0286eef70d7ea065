"""How kernels are compiled: by numba, cached on disk, and free of the interpreter's lock."""

import pickle
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event, serialize

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use. A kernel calls only kernels of its own file, which numba watches."""
    # No fastmath: the last digits would depend on the processor and on the order of compiling.
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):  # Neither the install nor the home folder can hold a cache.
        cache = caching.FunctionCache(function)
        cache._cache_file = _CheckedFiles(cache._cache_file)
        compiled._cache = _Dispensable(cache)
    return cast(Function, compiled)


class _CheckedFiles:
    """numba's cache files, each entry with a checksum and the source that it was compiled from.

    Damaged machine code can crash the process. And where a full disk let numba write its index
    but not the entry, the index would point to the code of an older source.
    """

    def __init__(self, files: Any) -> None:
        self._files = files
        self.flush = files.flush

    def save(self, key: Any, code: Any) -> None:
        entry = serialize.dumps((self._files._source_stamp, key, code))
        self._files.save(key, (zlib.crc32(entry), entry))

    def load(self, key: Any) -> Any:
        saved = self._files.load(key)
        if saved is None or zlib.crc32(saved[1]) != saved[0]:
            return None
        source, own_key, code = pickle.loads(saved[1])
        return code if (source, own_key) == (self._files._source_stamp, key) else None


class _Dispensable:
    """A cache whose failures cost only the time to compile again."""

    def __init__(self, cache: Any) -> None:
        self._cache = cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return self._cache.load_overload(signature, context)
        except Exception:  # Damage can make unpickling fail in any way.
            with suppress(OSError):
                self._cache.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # a full disk, or a damaged index that could not be replaced
            self._cache.save_overload(signature, compiled)


class _CompileNotice(event.Listener):  # type: ignore[misc]
    announced = False

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__
        if not self.announced and module.startswith("workbench."):
            self.announced = True
            print("Compiling for this machine; each part needs this only once.", file=sys.stderr)

    def on_end(self, compilation: Any) -> None:
        """Nothing to say: the results follow."""


event.register("numba:compile", _CompileNotice())
