"""What an endpoint gives a design that finds its size again from the pooled data."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from workbench.core.numerics import Floats
from workbench.simulation.draws import Trials

KEY = "design.reestimate.blinded"
METHODS = "is for one test of two-means, two-proportions or two-rates"


class BlindedRule(NamedTuple):
    at: float  # This and the next two are multiples of the planned size.
    least: float
    most: float
    power: float
    bound: float  # of the final test, as z


class Ends(NamedTuple):
    """Of the whole rule, under one truth."""

    benefit: float  # the chance of rejecting on the design's side
    harm: float
    sizes: Floats  # the patients with an outcome that a trial can end with
    chances: Floats
    at_most: float  # the chance of the largest size allowed


class Resized(NamedTuple):
    n: float  # to randomise
    evaluable: float
    needed: float  # to randomise, before any limit; it may be infinite
    assumed: Mapping[str, float]  # the endpoint keys that it was solved with


@dataclass(frozen=True)
class Pooling(ABC):
    rule: BlindedRule

    @property
    @abstractmethod
    def keys(self) -> Sequence[str]:
        """Those of `observed` that give what is found. The first is always needed."""

    @property
    @abstractmethod
    def in_words(self) -> str:
        """What is found, and what is kept."""

    @property
    @abstractmethod
    def n_at_look(self) -> float: ...

    @property
    @abstractmethod
    def limits(self) -> tuple[float, float]:
        """The fewest and the most patients to randomise."""

    @property
    @abstractmethod
    def expected(self) -> Mapping[str, float]:
        """By key, what would be found if the design's guesses were exact."""

    @property
    @abstractmethod
    def greatest(self) -> float:
        """That the first of its findings can be."""

    @abstractmethod
    def resized(self, found: Mapping[str, float]) -> Resized: ...

    @abstractmethod
    def ends(self, truth: object, effect: float | None = None) -> Ends:
        """Under a `Truth`, or else its own; `effect` replaces that truth's."""

    @abstractmethod
    def ends_under_null(self) -> Ends: ...

    @abstractmethod
    def trials(self, planned: Trials) -> Trials: ...

    @property
    @abstractmethod
    def is_exact(self) -> bool:
        """Whether its chances allow for all that the new size and the final test share."""
