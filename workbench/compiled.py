"""How kernels are compiled: by numba, cached on disk, and free of the interpreter's lock."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: it would let the last digits depend on the processor and on the order of compiling.
_OPTIONS = {"nogil": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile on first use. A kernel calls only kernels of its own file, which numba watches."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # Neither the install nor the home folder can hold a cache.
        return cast(Function, numba.njit(**_OPTIONS)(function))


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
