"""What the simulator, and a protocol, ask of a comparison that has data behind it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from workbench.contracts.binomial import Binomial
from workbench.contracts.description import Wording
from workbench.contracts.growth import Growth
from workbench.contracts.plan import Plan
from workbench.contracts.pooling import KEY, METHODS, BlindedRule, Pooling
from workbench.contracts.prospect import Estimand, Prospect
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, Integers
from workbench.core.plain import Keys
from workbench.simulation.draws import Drawing, Draws, Foresight, Trials


class Truth:
    """What really becomes of patients: the design's endpoint, or another of the same method."""

    def binomial(self, allocation: float) -> Binomial | None:
        """Its data as one binomial count, if its test is the exact one."""
        return None


@dataclass(frozen=True)
class SimulatedTest:
    """A test that the simulator runs, and the chance of rejecting that the formula gives it."""

    key: str
    title: str
    rejection: float | None

    @property
    def essence(self) -> tuple[str, str]:
        return self.key, self.title


class Responders(NamedTuple):
    """A trial whose z depends only on each arm's binomial count, so that it can be enumerated."""

    n: Integers  # [arm, look]
    null: tuple[float, ...]  # by arm: the chance of a response
    alternative: tuple[float, ...]
    z: Callable[[int, Sequence[Floats]], Floats]  # given the look, and the shares who respond
    other_nulls: Sequence[tuple[float, ...]] = ()  # at which the error must hold too


class EndpointPlan(Plan):
    @property
    @abstractmethod
    def simulated_n(self) -> int:
        """The maximum size in whole patients."""

    @abstractmethod
    def tests(self) -> list[SimulatedTest]:
        """The primary test first."""

    @abstractmethod
    def null_trials(self) -> Trials: ...

    def other_nulls(self) -> Mapping[str, Trials]:
        """By name, trials at any other edge of the null hypothesis."""
        return {}

    @abstractmethod
    def alternative_trials(self, truth: Truth | None) -> Trials:
        """`truth` replaces the design's assumptions."""

    @abstractmethod
    def under(self, truth: Truth | None) -> Prospect:
        """By formula, with its own size, looks and bounds."""

    @abstractmethod
    def estimand(self, truth: Truth | None, is_null: bool) -> Estimand | None:
        """None unless there is one effect."""

    @abstractmethod
    def wording(self, typed: Keys) -> Wording:
        """`typed` is the endpoint's section, with its defaults."""

    @abstractmethod
    def phrase(self, key: str, value: object, typed: Keys) -> str:
        """One key in words, such as "a standard deviation of 20"."""

    @property
    def follows_information(self) -> bool:
        """Whether each trial recomputes its bounds at the information that it reaches."""
        return False

    def responders(self, truth: Truth | None) -> Responders | None:
        """The trial as binomial counts, if that is what its data are."""
        return None

    def with_foresight(self, trials: Trials, foresight: Foresight) -> Trials:
        """They may then leave out what comes after a stop, if that is worth the trouble."""
        return trials

    def growth(self, most: float) -> Growth:
        """How its last stage can grow, to this multiple of the planned size."""
        raise refusal("design.reestimate", "needs a normal statistic")

    def pooling(self, rule: BlindedRule, typed: Keys) -> Pooling:
        """How its size follows the pooled data. `typed` is the endpoint's section."""
        raise refusal(KEY, f"{METHODS}, with single patients; a count of events needs no new size")


class Sharer(NamedTuple):
    plan: "SharesPatients"
    trials: Trials  # as it would draw them alone
    outcome: str  # Plans with the same one share their patients' values of it.


class SharesPatients(ABC):
    """A plan that can be drawn on the same patients as others of its kind."""

    @abstractmethod
    def together(
        self, sharers: Sequence[Sharer], correlation: float
    ) -> Drawing[Sequence[Draws]]: ...
