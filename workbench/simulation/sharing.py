"""The rows of a sweep that have the same null hypothesis simulate it once."""

import dataclasses
import hashlib
import pickle
from collections.abc import Callable, Iterator, Mapping
from enum import Enum
from types import MethodType
from typing import Any

import numpy as np

from workbench.simulation.sampling import Sample


class SharedNulls(dict[bytes, bytes]):
    """Pickled samples by fingerprint, since bytes are small, and quick to send to a worker."""

    def sample(self, inputs: Any, simulate: Callable[[], Sample]) -> Sample:
        """`inputs` are all that the sample depends on."""
        try:
            key = hashlib.sha256(repr(list(_contents(inputs))).encode()).digest()
        except _Opaque:
            return simulate()
        if key not in self:
            self[key] = pickle.dumps(simulate())
        sample: Sample = pickle.loads(self[key])
        return sample


class _Opaque(Exception):
    """A value that cannot be seen into, and so is taken to be like no other."""


def _contents(value: Any) -> Iterator[Any]:
    """An object may have an `essence`: that part of it which bears on a simulation."""
    yield type(value).__qualname__
    if value is None or isinstance(value, str | int | float | Enum | range | np.generic):
        yield value
    elif isinstance(value, np.ndarray):
        yield value.dtype.str, value.shape, value.tobytes()
    else:
        parts = _parts(value)
        yield len(parts)
        for part in parts:
            yield from _contents(part)


def _parts(value: Any) -> list[Any]:
    if hasattr(type(value), "essence"):
        return [value.essence]
    if dataclasses.is_dataclass(value):
        return [getattr(value, each.name) for each in dataclasses.fields(value) if each.compare]
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, MethodType):
        return [value.__self__, value.__name__]
    raise _Opaque
