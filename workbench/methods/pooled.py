"""The part of a built-in method that says what its two arms show when they are pooled."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from workbench.core.numerics import Floats, Integers
from workbench.simulation.laws import Sums

# The unrounded size for one set of findings.
Solve = Callable[[tuple[float, ...]], float]
# Each arm's final size, for findings as [key, trial].
Arms = Callable[[Floats], tuple[Floats, Floats]]


class Nodes(NamedTuple):
    """A quadrature over what may be found."""

    found: Floats  # [key, node]
    weights: Floats


class Pooled(ABC):
    """Under one truth. Findings are in the order of `keys`."""

    keys: ClassVar[Sequence[str]]
    greatest: ClassVar[float] = np.inf  # that the first can be

    @abstractmethod
    def in_words(self, stated: Sequence[str]) -> str:
        """`stated` are the endpoint keys that the user gave."""

    @abstractmethod
    def expected(self, allocation: float) -> tuple[float, ...]: ...

    @abstractmethod
    def assumed(
        self, found: Sequence[float], allocation: float, stated: Sequence[str]
    ) -> Mapping[str, float]:
        """The endpoint keys that go with these findings."""

    @abstractmethod
    def needed(self, found: Floats, allocation: float, solve: Solve) -> Floats:
        """The sizes for many findings, with few calls of `solve`."""

    @abstractmethod
    def seen(self, control: Sums, experimental: Sums, n1: int, n2: int) -> Floats:
        """In simulated trials, as [key, trial]."""

    @abstractmethod
    def nodes(self, n1: float, n2: float) -> Nodes: ...

    @property
    def is_exact(self) -> bool:
        """Whether it has `rejections`."""
        return False

    def rejections(self, n1: float, n2: float, arms: Arms, bound: float) -> tuple[float, float]:
        """Above and below the null value, where what is found bears on the final test."""
        raise NotImplementedError


def normal_nodes(count: int, reach: float = 5.0) -> tuple[Floats, Floats]:
    """Even steps, which suffer less than Gauss's from the corners of a size rule."""
    scores = np.linspace(-reach, reach, count)
    weights = np.exp(-(scores**2) / 2)
    return scores, weights / weights.sum()


def by_distinct(values: Floats | Integers, function: Callable[[float], float]) -> Floats:
    distinct, places = np.unique(values, return_inverse=True)
    return np.array([function(each) for each in distinct.tolist()])[places]
