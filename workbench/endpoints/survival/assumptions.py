"""A survival trial as stated."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from workbench.core.errors import refusal
from workbench.core.numerics import Floats
from workbench.endpoints.survival.model import Accrual, TrialModel
from workbench.endpoints.survival.piecewise import Piecewise
from workbench.endpoints.survival.population import Population
from workbench.endpoints.survival.tests import LOGRANK, SurvivalTest


@dataclass(frozen=True)
class Windows:
    """The calendar times between which each look must come; 0 and infinity where none is stated."""

    earliest: Floats
    latest: Floats

    @property
    def deadlines(self) -> Floats:
        """A look's latest time binds those before it too."""
        return np.minimum.accumulate(self.latest[::-1])[::-1]

    def moved(self, times: Floats) -> Floats:
        """With looks on the last axis. A look that is held back holds back those after it."""
        return np.maximum.accumulate(np.clip(times, self.earliest, self.deadlines), axis=-1)


@dataclass(frozen=True)
class Assumptions:
    """The stated hazard ratio, the accrual duration and the end are None if to be solved for."""

    population: Population
    stated_hazard_ratio: Any
    margin: float
    accrual: Piecewise
    accrual_is_rate: bool
    accrual_duration: float | None
    accrual_at_start: float
    duration: float | None
    follow_up: float | None
    events: float | None
    analysis_times: Floats | None
    windows: Windows | None
    tests: tuple[SurvivalTest, ...]
    stratified: bool
    formula: str
    design_effect: float = 1.0  # The formula is that of a trial so many times smaller.
    enrolled: Population | None = None  # all the strata, if the comparison is of only some
    time_unit: str | None = None
    # Trials of other sizes mostly have the same model, and what it has worked out is kept.
    _last_model: list[TrialModel] = field(default_factory=list, compare=False, repr=False)

    @property
    def formula_test(self) -> SurvivalTest:
        """The test behind the analytic figures: the primary one if it has a formula."""
        return self.tests[0] if self.tests[0].has_formula else LOGRANK

    @property
    def everyone(self) -> Population:
        return self.enrolled or self.population

    @property
    def is_diluted(self) -> bool:
        """Whether a cure or switching parts the arms' hazard ratio from the stated one."""
        return not all(each.has_stated_ratio for each in self.population.strata)

    @property
    def has_one_ratio(self) -> bool:
        """Whether the test compares arms whose hazards are proportional."""
        is_pooled = len(self.population.strata) > 1 and not self.stratified
        return bool(self.population.constant_ratio) and not (self.is_diluted or is_pooled)

    @property
    def has_steady_effect(self) -> bool:
        """Whether the score grows in step with the information."""
        return self.formula_test == LOGRANK and self.has_one_ratio

    @property
    def has_end(self) -> bool:
        ends = self.duration, self.follow_up, self.events, self.analysis_times
        return any(end is not None for end in ends)

    @property
    def last_time(self) -> float | None:
        return self.duration if self.analysis_times is None else float(self.analysis_times[-1])

    def with_hazard_ratio(self, constant: float) -> Self:
        population = self.population.with_hazard_ratio(constant)
        return replace(self, population=population, stated_hazard_ratio=constant)

    def enrolled_by(self, time: float) -> float:
        """At the accrual rate, with those who enter at the start."""
        total = self.accrual.total if np.isinf(time) else float(self.accrual.integral(time))
        return total / (1 - self.accrual_at_start)

    def model(self, n: float, allocation: float) -> TrialModel:
        duration = self.accrual_duration
        if duration is None:
            level = n * (1 - self.accrual_at_start) * (1 - 1e-14)
            duration = float(self.accrual.time_reaching(level))
            end = self.last_time or np.inf
            if np.isinf(duration) or duration > end * (1 + 1e-9):
                message = f"enrols only {self.enrolled_by(end):.6g} patients in time, not {n:.6g}"
                raise refusal("endpoint.accrual_rate", message)
        model = TrialModel(
            self.population, Accrual(self.accrual, duration, self.accrual_at_start), allocation
        )
        if not (self._last_model and self._last_model[0].is_same_as(model)):
            self._last_model[:] = [model]
        return self._last_model[0]
