"""Several arms against one control, whatever the endpoint: all that a design may ask of them."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from workbench.contracts.description import ClusterSizes
from workbench.contracts.drawing import EndpointPlan, Truth
from workbench.contracts.request import Direction, Request
from workbench.core.numerics import Floats, round_up
from workbench.core.plain import Keys
from workbench.simulation.draws import Trials


class ArmSizes(NamedTuple):
    """The patients to randomise."""

    control: float
    experimental: Sequence[float]  # by arm
    is_solved: bool = False  # and so still to be rounded up

    @classmethod
    def of(cls, by_arm: Sequence[float]) -> "ArmSizes":
        return cls(by_arm[0], tuple(by_arm[1:]))

    @property
    def by_arm(self) -> tuple[float, ...]:
        return self.control, *self.experimental


@dataclass(frozen=True, kw_only=True)
class ArmsForecast(ABC):
    """How a trial of a given size should run, by look, if no arm leaves."""

    request: Request
    direction: Direction  # that of the first arm's effect
    randomised: ArmSizes
    information: Floats
    means: Floats  # of z, as [arm, look]
    drifts: Floats  # by arm: about the last mean, but always of the sign of its effect
    control_shares: Floats  # by arm: control's part of the variance of z, under the null
    n1: Floats
    n2: Floats  # [arm, look]
    correction: Floats | float = 0.0  # for continuity: what it takes off z under the null
    control_events: Floats | None = None
    times: Floats | None = None
    clusters: ClusterSizes | None = None

    @property
    def patients(self) -> int:
        return sum(map(round_up, self.randomised.by_arm))

    def size_keys(self) -> Keys:
        """By section, those that state its size."""
        return {"design": {"n": self.patients, "rounding": self.request.rounding}}

    @abstractmethod
    def pair(self) -> EndpointPlan:
        """The first arm against control, for the endpoint's words and the scale of its effect."""

    @abstractmethod
    def under(self, truths: Sequence[Truth]) -> Self:
        """The same trial, with each arm's endpoint as it really is."""

    @abstractmethod
    def trials(self, truths: Sequence[Truth], works: Sequence[bool]) -> Trials:
        """With each arm's endpoint, and its effect or the null value.

        They draw a z for each arm, and the amounts n1 and n2; n2 is [arm, trial, look].
        """

    def _pair_request(self, n: float) -> Request:
        rule = self.request.rule.without_stops()
        return replace(
            self.request,
            rule=rule,
            information=self.information,
            n=n,
            power=0.8,
            direction=self.direction,
            rounding="none",
            several_arms=(),
        )
