"""An endpoint whose data are one binomial count, as an exact design sees it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from workbench.contracts.description import Description, Figures, Wording
from workbench.contracts.request import Direction, Request
from workbench.core.numerics import Floats, Integers
from workbench.core.plain import Keys
from workbench.simulation.draws import Fit


@dataclass(frozen=True)
class ExactSizes:
    """In what the looks count."""

    most: int
    fixed: int | None  # of the one-look design with the same power
    stable: int | None  # from which the power holds


@dataclass(frozen=True, kw_only=True)
class Binomial(ABC):
    unit: str  # what the looks count: n or events
    effect: float | None  # None if it is to be solved for
    null: float

    @abstractmethod
    def chance(self, effect: float) -> float:
        """That one of those whom the looks count is in the count."""

    @abstractmethod
    def effect_of(self, chance: float) -> float: ...

    @abstractmethod
    def fit(self, shares: Floats, n: Integers) -> Fit:
        """The usual estimate, when these shares of n are in the count."""

    @abstractmethod
    def size(self, request: Request) -> int | None:
        """In what the looks count; None if it is to be solved for."""

    @abstractmethod
    def figures(self, request: Request, effect: float, sizes: ExactSizes) -> Figures: ...

    @abstractmethod
    def how_to_fix_size(self, size: int) -> str: ...

    @abstractmethod
    def description(self) -> Description: ...

    @abstractmethod
    def wording(self, direction: Direction, typed: Keys) -> Wording: ...

    @abstractmethod
    def phrase(self, key: str, value: object) -> str: ...
