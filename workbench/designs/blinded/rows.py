"""A blinded design's result."""

from collections.abc import Mapping
from dataclasses import dataclass

from workbench.comparison.monitoring.judging import Monitoring
from workbench.comparison.rows import ComparisonRow
from workbench.comparison.summary import Analytic
from workbench.core.plain import EMPTY, optional
from workbench.designs.blinded.keys import BlindedKeys, RuleKeys


@dataclass(frozen=True, kw_only=True)
class BlindedAnalytic(Analytic):
    power_planned: float
    alpha_planned: float
    power_target: float
    n_at_look: float
    n_least: float
    n_most: float
    chance_most: float  # under the alternative


@dataclass(frozen=True, kw_only=True)
class BlindedMonitoring(Monitoring):
    """Its lists are empty until the final analysis."""

    next_n: float | None = optional()
    needed_n: float | None = optional()  # but for the limits, if any size would do
    solved_with: Mapping[str, float] = optional(EMPTY)


@dataclass(frozen=True, kw_only=True)
class BlindedRow(ComparisonRow):
    analytic: BlindedAnalytic
    monitoring: BlindedMonitoring | None = optional()

    @property
    def rule(self) -> RuleKeys:
        keys = self.design_as(BlindedKeys).reestimate
        assert keys
        return keys
