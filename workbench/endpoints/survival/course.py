"""The looks of a survival trial under one hypothesis: their calendar times and expected events."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.contracts.forecast import Forecast
from workbench.core.errors import refusal
from workbench.core.numerics import Flags, Floats
from workbench.endpoints.survival.assumptions import Windows
from workbench.endpoints.survival.model import TrialModel
from workbench.endpoints.survival.tests import SurvivalTest
from workbench.sequential.crossing import Bounds, ZDistribution


@dataclass(frozen=True)
class Course:
    model: TrialModel
    n: float
    times: Floats
    events: Floats
    at_counts: Flags  # whether an event count, and not a date, brings each look

    @classmethod
    def at_times(cls, model: TrialModel, n: float, times: Floats) -> "Course":
        events = n * np.array([model.event_probability(cut) for cut in times])
        return cls(model, n, times, events, np.zeros(len(times), bool))

    @classmethod
    def at_events(cls, model: TrialModel, n: float, counts: Floats) -> "Course":
        """A count that is only just reached in the end is timed half an event earlier."""
        eventual = n * model.eventual_event_probability
        late = max(eventual - max(0.5, 1e-9 * eventual), eventual / 2)
        timed = np.where(counts < eventual * (1 - 1e-9), counts, late)
        times = np.maximum.accumulate(model.times_of(timed / n))
        events = np.minimum(counts, np.ceil(eventual))
        return cls(model, n, times, events, np.ones(len(counts), bool))

    def within(self, windows: Windows) -> "Course":
        """A look whose count is never reached waits for its latest time."""
        unreached = self.events >= self.n * self.model.eventual_event_probability
        waits = unreached & np.isfinite(windows.deadlines)
        times = windows.moved(np.where(waits, windows.deadlines, self.times))
        stays = times == self.times
        events = np.where(stays, self.events, Course.at_times(self.model, self.n, times).events)
        return Course(self.model, self.n, times, events, stays)

    def as_if_smaller(self, design_effect: float) -> "Course":
        if design_effect == 1:
            return self
        return replace(self, n=self.n / design_effect, events=self.events / design_effect)

    @property
    def amounts(self) -> dict[str, Floats]:
        enrolled = self.n * np.round(self.model.accrual.entered(self.times), 12)
        return {"n": enrolled, "events": self.events, "duration": self.times}

    def forecast(self, bounds: Bounds, z: ZDistribution) -> Forecast:
        return Forecast.of(bounds, z, self.amounts)

    def require_reach(self, test: SurvivalTest) -> None:
        """A horizon needs patients who have been followed that long."""
        if test.horizon is None:
            return
        limit = max(each.max_follow_up for each in self.model.population.strata)
        if test.horizon > limit:
            raise refusal("endpoint.tests", f"{test} needs a time within max_follow_up, {limit:g}")
        accrual = self.model.accrual
        first_entry = 0.0 if accrual.initial_share else float(accrual.density.time_reaching(1e-300))
        longest = float(self.times[0]) - first_entry
        only_just = test.name == "milestone" and not accrual.initial_share
        if test.horizon > longest * (1 - 1e-9 if only_just else 1 + 1e-9):
            when = "the first look" if len(self.times) > 1 else "the end of the trial"
            message = f"{test} needs a time below {longest:.6g}, the longest follow-up at {when}"
            raise refusal("endpoint.tests", message)
