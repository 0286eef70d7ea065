"""What a result holds of other truths than the one that a trial was designed for."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from workbench.comparison.summary import Stopping
from workbench.contracts.description import Power
from workbench.core.plain import EMPTY, optional
from workbench.simulation.results import Outcomes


class Chance(NamedTuple):
    """Of a trial under one truth."""

    success: float  # a rejection in the favourable direction
    lead: float  # above 0 if a large enough trial would succeed; for a normal z, as a drift


@dataclass(frozen=True, kw_only=True)
class Prospects:
    """By formula."""

    power: float | None
    power_benefit: float | None = optional()  # with two sides
    stopping: Stopping | None = optional()
    expected_n: float | None = optional()
    expected_events: float | None = optional()
    expected_duration: float | None = optional()
    arms: Mapping[str, Power] = optional(EMPTY)
    hypotheses: Mapping[str, Power] = optional(EMPTY)

    @property
    def expected(self) -> dict[str, float]:
        found = {
            "n": self.expected_n,
            "events": self.expected_events,
            "duration": self.expected_duration,
        }
        return {amount: each for amount, each in found.items() if each is not None}

    @property
    def parts(self) -> dict[tuple[str, str], float]:
        """The powers of its arms or hypotheses, by their places."""
        named = {"arms": self.arms, "hypotheses": self.hypotheses}
        return {
            (section, name): each.power
            for section, own in named.items()
            for name, each in own.items()
            if each.power is not None
        }


@dataclass(frozen=True)
class WhatIf:
    analytic: Prospects | None = optional()
    simulated: Outcomes | None = optional()
