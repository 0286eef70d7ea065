"""What a kind of design is. It reads a scenario as a `Proposal`, which gives a `Solution`."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from workbench.comparison.enumeration import Enumeration
from workbench.comparison.real import Printed, Rates
from workbench.comparison.rows import Row
from workbench.comparison.simulating.spending import Spending
from workbench.contracts.endpoint import Endpoint, EndpointKeys
from workbench.contracts.layout import Layout
from workbench.contracts.plan import Nuisance
from workbench.contracts.truth import true_endpoint
from workbench.core.numerics import Floats
from workbench.core.plain import Keys
from workbench.keys.section import Section
from workbench.report.blocks import Part
from workbench.report.pictures import Picture
from workbench.report.sweeps import SweepLayout
from workbench.simulation.checks import Claim
from workbench.simulation.keys import Settings
from workbench.simulation.simulator import Trial
from workbench.simulation.workers import Progress

OwnRow = TypeVar("OwnRow", bound=Row)


@dataclass(frozen=True, kw_only=True)
class Proposal(ABC):
    """One row of a scenario, read and checked, but not yet solved."""

    kind: str = ""  # by name; the registry fills it in
    resolved: dict[str, Any]  # its sections, with every default filled in
    simulation: Settings | None
    warnings: tuple[str, ...]
    alpha: float
    sides: int
    power: float | None  # None if it is solved for
    solves_size: bool
    has_formula: bool = True
    layout: Layout

    @property
    def has_opinion(self) -> bool:
        """Whether a second opinion is wanted."""
        return bool(self.resolved["design"].get("second_opinion", True))

    @property
    def truth(self) -> Keys | None:
        """The endpoint keys that are to differ in the simulated alternative."""
        truth: Keys | None = self.resolved.get("simulation", {}).get("truth")
        return truth

    def endpoint_under(self, keys: EndpointKeys, truth: Keys) -> Endpoint:
        return self.layout.arranged(true_endpoint(keys, truth)[0])

    @abstractmethod
    def solve(self, progress: Progress) -> "Solution":
        """`progress` is for a long search."""


@dataclass(frozen=True, kw_only=True)
class Solution(ABC):
    """A design held fixed. Every question in `questions` is asked through these members alone."""

    proposal: Proposal

    is_exact: ClassVar[bool] = False  # Its size and bounds come from exact chances already.
    bounds_shape_data: ClassVar[bool] = False  # Other bounds would make it draw other trials.

    @property
    @abstractmethod
    def n(self) -> int:
        """The patients to randomise, as planned."""

    @property
    @abstractmethod
    def amounts(self) -> tuple[float | None, float | None]:
        """The patients and the events that it ends with, if it counts them."""

    @abstractmethod
    def under(self, truth: Keys) -> Self:
        """The same size, looks and bounds, but these endpoint keys under the alternative."""

    @abstractmethod
    def at_size(self, n: int) -> Self:
        """The same stopping rule, with this many patients."""

    @abstractmethod
    def with_efficacy(self, bounds: Sequence[Floats]) -> Self:
        """The same size, with other bounds for each of its `spendings`."""

    @abstractmethod
    def balanced(self, n: float) -> int:
        """The least size from `n` up that its arms can share as allocated."""

    @abstractmethod
    def stated(self) -> Keys:
        """A scenario of this very trial, with no simulation."""

    @property
    def allowed_alpha(self) -> float:
        """The chance of any false rejection that was asked for."""
        return self.proposal.alpha

    def targets(self) -> list[Claim]:
        """The powers that its size was solved for, as lower limits."""
        power = self.proposal.power
        if not (power and self.proposal.solves_size):
            return []
        return [Claim("power", "Power, at least", "power", "h1", ("reject",), power, "lower")]

    def nuisance(self) -> Nuisance | None:
        return None

    @abstractmethod
    def spendings(self) -> Sequence[Spending]: ...

    @abstractmethod
    def trial(self) -> Trial:
        """What to draw, how to decide, and what the formula claims."""

    def enumeration(self) -> Enumeration | None:
        """Every way that the trial can go, if they are few enough to list."""
        return None

    def enumerated(self) -> Rates | None:
        """Its exact error rates, if they can be had."""
        return None

    def comparisons(self) -> Mapping[str, "Compared"]:
        """The parts that have a power of their own, by name. The whole has none."""
        return {"": Compared(self, ("reject",))}

    def printed(self) -> Printed | None:
        """None if its formula gives no power, or nothing could test that."""
        return None

    @abstractmethod
    def findings(self) -> Row:
        """The parts of its result that need no simulation."""

    @abstractmethod
    def protocol(self, row: Row) -> Iterable[str]:
        """The sentences for a protocol. `row` is this design's result."""

    @abstractmethod
    def pictures(self, row: Row) -> Iterable[Picture]: ...


class Compared(NamedTuple):
    design: Solution
    place: tuple[str, ...]  # of its rejections, among the whole trial's simulated figures


class Kind(ABC, Generic[OwnRow]):
    """A kind of design. Its tables work from a row alone, since that may have been stored."""

    name: ClassVar[str]  # `method.design` in a result
    row_type: type[OwnRow]
    sections: ClassVar[Mapping[str, type[Section]]]  # its keys, besides those of the endpoint
    named_sections: ClassVar[Mapping[str, type[Section]]] = {}  # with an entry under each name
    own_sections: ClassVar[Sequence[str]] = ()  # those that ask for it

    def is_asked_for(self, document: Keys) -> bool:
        return all(document.get(each) is not None for each in self.own_sections)

    @abstractmethod
    def read(self, document: Keys, seed: int) -> Proposal:
        """`seed` is for a scenario that simulates and has none."""

    @abstractmethod
    def answer(self, row: OwnRow) -> Iterable[Part]:
        """The size, the verdict and any decision."""

    @abstractmethod
    def tables(self, row: OwnRow) -> Iterable[Part]:
        """All the rest, in sections. A brief report has one table of bounds, and the checks."""

    @abstractmethod
    def sweep_layout(self, swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
        """The figures that tell these rows apart. Only the first is sure to be of this kind."""
