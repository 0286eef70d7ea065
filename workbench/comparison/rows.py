"""One row of a result. Each kind of design says what its `analytic` holds, and adds its own."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeVar

from workbench.comparison.enumeration import Exact
from workbench.comparison.keys import DesignKeys
from workbench.comparison.monitoring.judging import Monitoring
from workbench.comparison.real import Real
from workbench.comparison.restated import Calibration, Repair, Restated
from workbench.comparison.summary import Analytic, Headline
from workbench.comparison.truths import Prospects, WhatIf
from workbench.contracts.description import Description
from workbench.core.plain import EMPTY, Keys, merged, optional, unreported
from workbench.simulation.estimates import Figure
from workbench.simulation.results import Simulated, Verification
from workbench.simulation.search import SizeSearch

OwnKeys = TypeVar("OwnKeys", bound=DesignKeys)


@dataclass(frozen=True, kw_only=True)
class Row:
    inputs: Keys = EMPTY  # the swept keys
    method: Description
    analytic: Headline
    real: Real | None = optional()
    sample_size: SizeSearch | None = optional()
    calibration: Calibration | None = optional()
    repair: Repair | None = optional()
    trial: Restated | None = optional()
    verification: Verification | None = merged()
    exact: Exact | None = optional()
    what_if: Mapping[str, WhatIf] = optional(EMPTY)
    warnings: tuple[str, ...]
    scenario: Keys = unreported(EMPTY)  # with its defaults

    def with_real(self, found: Mapping[str, Real]) -> Self:
        """By the names of its solution's `comparisons`."""
        return replace(self, real=found[""])

    @property
    def second_opinions(self) -> Mapping[str, Real]:
        return {"": self.real} if self.real else {}

    def prints_formula_for(self, key: str) -> bool:
        """Whether its answer takes this error rate or power from the formula."""
        return not (self.calibration or self.repair or (self.is_tuned and key.endswith("power")))

    @property
    def is_tuned(self) -> bool:
        """Whether its size or its bounds were found without the formula."""
        return bool(self.calibration or self.sample_size or self.repair)

    @property
    def has_moved_bounds(self) -> bool:
        return bool(self.calibration or (self.repair and self.repair.moved_bounds))

    @property
    def restated(self) -> Keys | None:
        """The scenario of the trial that it describes, if that is not the one that was typed."""
        found = self.repair or self.trial
        return found.scenario if found else None

    @property
    def success(self) -> str:
        """What an assurance is the chance of."""
        return "success"

    def as_planned(self) -> tuple[Prospects | None, Prospects | None]:
        """Under the null and under the alternative."""
        return None, None

    def simulated_error(self, simulated: Simulated) -> Figure:
        return simulated.h0.reject

    def found_rates(self) -> tuple[float, float, str]:
        """The type I error and the power of a tuned trial, and how they were found."""
        assert self.verification
        if self.exact and (self.has_moved_bounds or self.truth):
            return self.exact.alpha, self.exact.power, "enumeration"
        if self.real and self.real.by == "enumeration" and not self.truth:
            return self.real.alpha, self.real.power, "enumeration"
        simulated = self.verification.simulated
        return self.simulated_error(simulated).estimate, simulated.h1.reject.estimate, "simulation"

    @cached_property
    def design(self) -> DesignKeys:
        return self.design_as(DesignKeys)

    def design_as(self, keys: type[OwnKeys]) -> OwnKeys:
        typed, known = self.scenario["design"], keys.known_keys()
        return keys.read("design", {key: typed[key] for key in typed if key in known})

    @property
    def endpoint(self) -> Keys:
        """Its keys stay as they were typed, since its method may be a user's, and not at hand."""
        typed: Keys = self.scenario.get("endpoint", {})
        return typed

    @property
    def truth(self) -> Keys:
        return self.scenario.get("simulation", {}).get("truth") or {}


@dataclass(frozen=True, kw_only=True)
class ComparisonRow(Row):
    analytic: Analytic
    monitoring: Monitoring | None = optional()

    def as_planned(self) -> tuple[Prospects, Prospects | None]:
        analytic = self.analytic
        amounts = analytic.expected_n, analytic.expected_events, analytic.expected_duration

        def under(case: str, power: float) -> Prospects:
            n, events, duration = (getattr(each, case, None) for each in amounts)
            return Prospects(
                power=power, expected_n=n, expected_events=events, expected_duration=duration
            )

        return under("h0", analytic.alpha), None if self.lacks_formula else under(
            "h1", analytic.power
        )

    @property
    def is_sequential(self) -> bool:
        return self.analytic.looks.are_several

    @property
    def lacks_formula(self) -> bool:
        """Whether the analytic figures are the log-rank test's, since the primary test has none."""
        return any(each.power is None for each in list(self.analytic.tests.values())[:1])

    @property
    def power_label(self) -> str:
        return "Power, log-rank" if self.lacks_formula else "Power"
