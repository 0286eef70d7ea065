"""What a kind of design is. It reads a scenario as a `Proposal`, which gives a `Solution`."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from workbench.comparison.enumeration import Enumeration
from workbench.comparison.real import Printed, Rates
from workbench.comparison.rows import Row
from workbench.comparison.simulating.spending import Spending
from workbench.comparison.truths import Chance, Prospects
from workbench.contracts.endpoint import Endpoint, EndpointKeys
from workbench.contracts.layout import LAYOUTS, Layout
from workbench.contracts.plan import Nuisance
from workbench.contracts.truth import true_endpoint
from workbench.core.errors import refusal, under_key
from workbench.core.numerics import Floats
from workbench.core.plain import EMPTY, Keys
from workbench.keys.priors import KeyPrior
from workbench.keys.section import Section, as_mapping
from workbench.report.blocks import Part
from workbench.report.formats import label, plainly
from workbench.report.pictures import Picture
from workbench.report.sweeps import SweepLayout
from workbench.sequential.inference import Belief
from workbench.simulation.checks import Claim
from workbench.simulation.experiment import Experiment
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
    what_if: Mapping[str, Keys] = EMPTY  # The registry fills these in too.
    prior: Mapping[str, KeyPrior] = EMPTY
    assurance: float | None = None  # if the size is solved for that
    why_not_resized: ClassVar[str | None] = None

    @property
    def has_opinion(self) -> bool:
        """Whether a second opinion is wanted."""
        return bool(self.resolved["design"].get("second_opinion", True))

    @property
    def idle_keys(self) -> Sequence[str]:
        """Dotted keys that its sections have, but that its endpoint cannot use."""
        return ()

    @property
    def truth(self) -> Keys | None:
        """The endpoint keys that are to differ in the simulated alternative."""
        truth: Keys | None = self.resolved.get("simulation", {}).get("truth")
        return truth

    def endpoint_under(self, keys: EndpointKeys, truth: Keys) -> Endpoint:
        own, layout = self._apart(truth)
        return layout.arranged(true_endpoint(keys, own)[0])

    def tidied_for(self, keys: EndpointKeys | None, truth: Keys) -> Keys:
        if keys is None:
            raise refusal("simulation.truth", "needs an endpoint, whose keys it changes")
        own, layout = self._apart(truth)
        laid_out = {
            name: {key: layout.as_typed()[key] for key in truth[name]}
            for name in truth.keys() - own
        }
        return true_endpoint(keys, own)[1] | laid_out

    def _apart(self, truth: Keys) -> tuple[Keys, Layout]:
        """Its endpoint keys, and its layout."""
        name = next((each for each in LAYOUTS if each in self.resolved and each in truth), None)
        if name is None:
            return truth, self.layout
        with under_key(f"simulation.truth.{name}", instead_of=name):
            layout = self.layout.under(as_mapping(name, truth[name]))
        return {key: truth[key] for key in truth if key != name}, layout

    @abstractmethod
    def tidied(self, truth: Keys) -> Keys:
        """Another truth in its tidy form. Its faults are refused as those of `simulation.truth`."""

    @abstractmethod
    def solve(self, progress: Progress) -> "Solution":
        """`progress` is for a long search."""


@dataclass(frozen=True, kw_only=True)
class Solution(ABC):
    """A design held fixed. Every question in `questions` is asked through these members alone."""

    proposal: Proposal
    estimates_at: float | None = None  # the level of intervals, if its trials are to estimate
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

    def below(self, n: int) -> int:
        """The next smaller size that the arms can share; 0 if there is none."""
        gap = 1
        while (found := self.balanced(n - gap) if gap < n else 0) >= n:
            gap *= 2
        while found and (larger := self.balanced(found + 1)) < n:
            found = larger
        return found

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

    @abstractmethod
    def alternative(self) -> Experiment:
        """That of its `trial`. With two sides, `reject_benefit` is among its outcomes."""

    @abstractmethod
    def chance(self) -> Chance | None:
        """By formula, under its truth; None if it has no formula."""

    @abstractmethod
    def prospects(self) -> Prospects | None:
        """The same, in full."""

    def believing(self, belief: Belief) -> Self:
        """With this prior for the predictive power of a running trial."""
        return self

    def in_words(self, truth: Keys) -> list[str]:
        return [f"{label(key).lower()} {plainly(value)}" for key, value in truth.items()]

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
