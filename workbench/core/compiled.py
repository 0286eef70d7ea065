"""Kernels: functions that numba compiles on first use, and that run free of Python's lock.

numba takes longer to load than a small design takes to solve, so it is loaded only when needed.
"""

import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from functools import cache, wraps
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np

from workbench.core.numerics import Floats

Function = TypeVar("Function", bound=Callable[..., Any])
Namespace = dict[str, Any]

_KERNELS: defaultdict[str, list[Callable[..., Any]]] = defaultdict(list)  # by module
_LOADING = threading.Lock()
_SECONDS_TO_LOAD, _SECONDS_IF_LOADED = 0.35, 0.01
_seconds_interpreted = 0.0


def kernel(function: Function) -> Function:
    """A kernel calls only kernels of its own file, since numba's cache watches no other."""
    _KERNELS[function.__module__].append(function)

    @wraps(function)
    def run(*arguments: Any) -> Any:
        try:
            return dispatcher(function)(*arguments)
        except SystemError as error:  # Ctrl-C can come while numba wraps up a result.
            cause = error.__cause__
            while isinstance(cause, SystemError):
                cause = cause.__cause__
            raise cause if isinstance(cause, KeyboardInterrupt) else error from None

    return cast(Function, run)


def light_kernel(is_light: Callable[..., bool]) -> Callable[[Function], Function]:
    """Python runs it on light arguments, until that has cost as much as loading numba would.

    Both ways do the same operations in the same order, and so give the same digits.
    """

    def decorate(function: Function) -> Function:
        compiled = kernel(function)

        @wraps(function)
        def run(*arguments: Any) -> Any:
            patience = _SECONDS_IF_LOADED if "numba" in sys.modules else _SECONDS_TO_LOAD
            if _seconds_interpreted < patience and is_light(*arguments):
                try:
                    return _interpreted(function, arguments)
                except (ArithmeticError, ValueError):  # where machine code has an infinity
                    pass
            return compiled(*arguments)

        return cast(Function, run)

    return decorate


def unboxed(values: Floats) -> Floats:
    """For a kernel's inner loop, since Python reads a list far faster than an array."""
    return cast(Floats, values.tolist())


def dispatcher(function: Callable[..., Any]) -> Any:
    with _LOADING:
        return _compiled(function.__module__)[function.__name__]


def _interpreted(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """On copies, so that a failure leaves no argument half filled in."""
    global _seconds_interpreted
    started = time.perf_counter()
    copies = [each.copy() if isinstance(each, np.ndarray) else each for each in arguments]
    with np.errstate(all="ignore"):
        found = _plain(function.__module__)[function.__name__](*copies)
    for own, copy in zip(arguments, copies, strict=True):
        if isinstance(own, np.ndarray) and own.flags.writeable:
            own[...] = copy
    _seconds_interpreted += time.perf_counter() - started
    return found


@cache
def _plain(module: str) -> Namespace:
    return _twin(module, lambda function: function)


@cache
def _compiled(module: str) -> Namespace:
    from workbench.core.kernel_cache import cached, same

    namespace = _twin(module, cached)
    namespace[unboxed.__name__] = same
    return namespace


def _twin(module: str, wrap: Callable[[Callable[..., Any]], Any]) -> Namespace:
    """A copy of a module's names, in which its kernels call each other directly."""
    namespace = dict(_KERNELS[module][0].__globals__)
    for each in _KERNELS[module]:
        namespace[each.__name__] = wrap(FunctionType(each.__code__, namespace))
    return namespace
