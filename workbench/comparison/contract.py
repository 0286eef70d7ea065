"""What a kind of design is. It reads a scenario as a `Proposal`, which gives a `Solution`."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from workbench.contracts.plan import Plan
from workbench.core.errors import ScenarioError
from workbench.keys.section import Section
from workbench.report.blocks import Part, Row
from workbench.report.pictures import Picture
from workbench.report.sweeps import SweepLayout
from workbench.sequential.solve import Boundaries
from workbench.simulation.keys import Settings
from workbench.simulation.search import SizeSearch
from workbench.simulation.simulator import Simulator, Trial
from workbench.simulation.workers import Progress


@dataclass(frozen=True, kw_only=True)
class Findings:
    """The parts of a result that need no simulation. Each is a dataclass of the kind's own."""

    method: Any
    analytic: Any
    calibration: Any = None
    exact: Any = None
    monitoring: Any = None
    hypotheses: Any = None
    warnings: tuple[str, ...] = ()


class Solution(ABC):
    """A design whose sizes and bounds are known."""

    @property
    def plan(self) -> Plan:
        """The comparison that `workbench.Design` shows."""
        raise ScenarioError("this trial has several comparisons, and a Design is of one")

    @property
    def rivals(self) -> Mapping[str, Boundaries]:
        """Other designs of the same power, by name, to draw beside its expected size."""
        return {}

    @abstractmethod
    def findings(self) -> Findings: ...

    def search(self, simulator: Simulator) -> SizeSearch | None:
        """The size by simulation, if the scenario asks for that or has no formula."""
        return None

    def at_size(self, n: int) -> "Solution":
        """This design, to be simulated at the size that its search found."""
        raise NotImplementedError

    def calibrated(self, simulator: Simulator) -> "Solution":
        """With bounds that really spend alpha, if the scenario asks for them."""
        return self

    @abstractmethod
    def trial(self) -> Trial:
        """What to draw, how to decide, and what the formula claims."""

    @abstractmethod
    def protocol(self, row: Row) -> Iterable[str]:
        """The sentences for a protocol. `row` is this design's result."""

    @abstractmethod
    def pictures(self, row: Row) -> Iterable[Picture]: ...

    def has_curves(self, row: Row) -> bool:
        """Whether `plan` gives the design's power and expected size over one effect."""
        return False


@dataclass(frozen=True, kw_only=True)
class Proposal(ABC):
    """One row of a scenario, read and checked, but not yet solved."""

    resolved: dict[str, Any]  # its sections, with every default filled in
    simulation: Settings | None
    warnings: tuple[str, ...]

    @abstractmethod
    def solve(self, progress: Progress) -> Solution:
        """`progress` is for a long search."""


class Kind(ABC):
    """A kind of design. Its tables work from a plain result, since that may have been stored."""

    name: ClassVar[str]  # `method.design` in a result
    sections: ClassVar[Mapping[str, type[Section]]]  # its keys, besides those of the endpoint
    named_sections: ClassVar[Mapping[str, type[Section]]] = {}  # with an entry under each name
    own_sections: ClassVar[
        Sequence[str]
    ] = ()  # those that ask for it, and are among its assumptions

    @abstractmethod
    def is_asked_for(self, document: Mapping[str, Any]) -> bool: ...

    @abstractmethod
    def read(self, document: Mapping[str, Any], seed: int) -> Proposal:
        """`seed` is for a scenario that simulates and has none."""

    @abstractmethod
    def answer(self, scenario: Row, row: Row) -> Iterable[Part]:
        """The size, the verdict and any decision. `scenario` is that of this row."""

    @abstractmethod
    def tables(self, scenario: Row, row: Row) -> Iterable[Part]:
        """All the rest, in sections. A brief report has one table of bounds, and the checks."""

    @abstractmethod
    def sweep_layout(self, swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
        """The figures that tell these rows apart."""
