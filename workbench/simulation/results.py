"""What a simulation puts into a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from workbench.core.plain import EMPTY, merged, optional, unreported
from workbench.simulation.checks import Check
from workbench.simulation.estimates import Figure


@dataclass(frozen=True)
class Outcomes:
    """Of the trials under one hypothesis. Each figure is at the place that its design named."""

    replicates: int
    figures: Mapping[str, Any] = merged()

    @property
    def reject(self) -> Figure:
        return self.at("reject")

    def at(self, *place: str) -> Figure:
        found = self.figures
        for part in place:
            found = found[part]
        return Figure(**found)

    def get(self, name: str) -> Figure | None:
        return self.at(name) if name in self.figures else None


@dataclass(frozen=True)
class Simulated:
    replicates: int  # under the hypothesis that has more
    importance_sampled: int  # how many of the null trials
    seed: int
    level: float
    n: int
    h0: Outcomes
    h1: Outcomes
    only_null: Mapping[str, Outcomes] = optional(EMPTY)  # by the one null hypothesis that is true
    prior: Outcomes | None = optional()


@dataclass(frozen=True)
class Verification:
    simulated: Simulated
    checks: Sequence[Check]
    verdict: str
    warnings: tuple[str, ...] = unreported()
    what_if: Mapping[str, Outcomes] = unreported(EMPTY)  # They stand beside the formula's figures.

    @property
    def deciding(self) -> list[Check]:
        """The checks that the verdict rests on."""
        return [each for each in self.checks if not each.aside]
