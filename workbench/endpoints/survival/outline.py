"""A survival trial as stated, and when its looks are expected to fall."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from workbench import limits
from workbench.endpoints.plan import Forecast
from workbench.endpoints.request import Request, require_distinct
from workbench.endpoints.survival.model import Accrual, TrialModel
from workbench.endpoints.survival.moments import moments
from workbench.endpoints.survival.piecewise import Piecewise
from workbench.endpoints.survival.tests import LOGRANK, SurvivalTest
from workbench.errors import refusal
from workbench.numerics import Floats
from workbench.sequential.crossing import Bounds, strictly_rising
from workbench.sequential.families import Kind
from workbench.sequential.solve import Boundaries, final_look


@dataclass(frozen=True)
class Assumptions:
    """The hazard ratio, the accrual duration and the trial's end are None if to be solved for."""

    control_hazard: Piecewise
    hazard_ratio: Piecewise | None
    stated_hazard_ratio: Any
    margin: float
    dropout: tuple[Piecewise, Piecewise]
    accrual: Piecewise
    accrual_is_rate: bool
    accrual_duration: float | None
    accrual_at_start: float
    duration: float | None
    follow_up: float | None
    events: float | None
    analysis_times: Floats | None
    tests: tuple[SurvivalTest, ...]

    @property
    def formula_test(self) -> SurvivalTest:
        """The test behind the analytic figures: the primary one if it has a formula."""
        return self.tests[0] if self.tests[0].has_formula else LOGRANK

    @property
    def has_end(self) -> bool:
        ends = self.duration, self.follow_up, self.events, self.analysis_times
        return any(end is not None for end in ends)

    @property
    def last_time(self) -> float | None:
        return self.duration if self.analysis_times is None else float(self.analysis_times[-1])

    def enrolled_by(self, time: float) -> float:
        """At the accrual rate, with those who enter at the start."""
        total = self.accrual.total if np.isinf(time) else float(self.accrual.integral(time))
        return total / (1 - self.accrual_at_start)

    def model(self, n: float, allocation: float) -> TrialModel:
        assert self.hazard_ratio is not None
        duration = self.accrual_duration
        if duration is None:
            level = n * (1 - self.accrual_at_start) * (1 - 1e-14)
            duration = float(self.accrual.time_reaching(level))
            end = self.last_time or np.inf
            if np.isinf(duration) or duration > end * (1 + 1e-9):
                message = f"enrols only {self.enrolled_by(end):.6g} patients in time, not {n:.6g}"
                raise refusal("endpoint.accrual_rate", message)
        accrual = Accrual(self.accrual, duration, self.accrual_at_start)
        return TrialModel(self.control_hazard, self.hazard_ratio, self.dropout, accrual, allocation)


@dataclass(frozen=True)
class Course:
    """The looks under one hypothesis: their calendar times and expected events."""

    model: TrialModel
    n: float
    times: Floats
    events: Floats

    @classmethod
    def at_times(cls, model: TrialModel, n: float, times: Floats) -> "Course":
        return cls(model, n, times, n * np.array([model.event_probability(cut) for cut in times]))

    @classmethod
    def at_events(cls, model: TrialModel, n: float, counts: Floats) -> "Course":
        """A count that is only just reached in the end is timed half an event earlier."""
        eventual = n * model.eventual_event_probability
        late = max(eventual - max(0.5, 1e-9 * eventual), eventual / 2)
        timed = [count if count < eventual * (1 - 1e-9) else late for count in counts]
        times = np.maximum.accumulate([model.time_of(count / n) for count in timed])
        return cls(model, n, times, np.minimum(counts, np.ceil(eventual)))

    @property
    def amounts(self) -> dict[str, Floats]:
        enrolled = self.n * np.round(self.model.accrual.entered(self.times), 12)
        return {"n": enrolled, "events": self.events, "duration": self.times}

    def moments(self, test: SurvivalTest, margin: float) -> tuple[Floats, Floats]:
        """The mean of z, positive for benefit, and the information, at each look."""
        signal, information = np.array(
            [moments(self.model, test, cut, margin) for cut in self.times]
        ).T
        return signal * np.sqrt(self.n), information * self.n

    def forecast(self, bounds: Bounds, means: Floats, information: Floats) -> Forecast:
        return Forecast(bounds, increasing_fractions(information), means, self.amounts)

    def require_reach(self, test: SurvivalTest) -> None:
        """A horizon needs patients who have been followed that long."""
        if test.horizon is None:
            return
        accrual = self.model.accrual
        first_entry = 0.0 if accrual.initial_share else float(accrual.density.time_reaching(1e-300))
        longest = float(self.times[0]) - first_entry
        only_just = test.name == "milestone" and not accrual.initial_share
        if test.horizon > longest * (1 - 1e-9 if only_just else 1 + 1e-9):
            when = "the first look" if len(self.times) > 1 else "the end of the trial"
            message = f"{test} needs a time below {longest:.6g}, the longest follow-up at {when}"
            raise refusal("endpoint.tests", message)


def increasing_fractions(information: Floats) -> Floats:
    rising = strictly_rising(information / max(information.max(), 1e-300))
    return np.asarray(rising / rising[-1])


@dataclass(frozen=True)
class Outline:
    """A trial of `n` patients whose endpoint is complete."""

    request: Request
    endpoint: Assumptions
    n: float

    @cached_property
    def model(self) -> TrialModel:
        return self.endpoint.model(self.n, self.request.allocation)

    @property
    def by_events(self) -> bool:
        """Several looks are taken at event counts, unless their times are stated."""
        timed = self.endpoint.analysis_times is not None
        return self.endpoint.events is not None or (self.request.looks > 1 and not timed)

    def end(self, model: TrialModel) -> float | None:
        follow_up = self.endpoint.follow_up
        return self.endpoint.last_time if follow_up is None else model.accrual.duration + follow_up

    @cached_property
    def event_counts(self) -> Floats:
        end, events = self.end(self.model), self.endpoint.events
        if events is None:
            assert end is not None
            expected = self.n * self.model.event_probability(end)
            self._require_events(expected, end)
            counts = self.request.by_look(expected)
        else:
            counts = self.request.by_look_within(events, "endpoint.events")
            eventual = self.n * self.model.eventual_event_probability
            if events > eventual * (1 + 1e-9):
                message = (
                    f"{events:g} is more than the {eventual:.6g} events that {self.n:g} patients"
                )
                raise refusal("endpoint.events", f"{message} are expected ever to have")
        require_distinct(counts, "events")
        return counts

    def marks(self, model: TrialModel) -> Floats:
        """What triggers each look: an event count or a calendar time."""
        if self.by_events:
            return self.event_counts
        times = self.endpoint.analysis_times
        return np.array([self.end(model)], float) if times is None else times

    def course(self, model: TrialModel) -> Course:
        return (Course.at_events if self.by_events else Course.at_times)(
            model, self.n, self.marks(model)
        )

    @cached_property
    def alternative(self) -> Course:
        course = self.course(self.model)
        self._require_events(course.events[0], course.times[0])
        for test in self.endpoint.tests:
            course.require_reach(test)
        return course

    @cached_property
    def null(self) -> Course:
        course = self.course(self.model.with_hazard_ratio(self.endpoint.margin))
        course.require_reach(self.endpoint.formula_test)
        return course

    @cached_property
    def primary_moments(self) -> tuple[Floats, Floats]:
        return self.alternative.moments(self.endpoint.formula_test, self.endpoint.margin)

    def clock(self, course: Course) -> Floats:
        """What measures information: events for the log-rank test, else the test's own variance."""
        test = self.endpoint.formula_test
        return course.events if test == LOGRANK else course.moments(test, self.endpoint.margin)[1]

    @cached_property
    def planned_clock(self) -> Floats:
        return self.clock(self.null if self.by_events else self.alternative)

    @cached_property
    def fractions(self) -> Floats:
        """The information fractions at which the boundaries are planned."""
        test = self.endpoint.formula_test
        if self.request.looks == 1 or (self.by_events and test == LOGRANK):
            return self.request.information
        clock = self.planned_clock
        idle = np.flatnonzero(np.diff(clock, prepend=0) <= limits.SMALLEST_LOOK_GAP * clock[-1])
        if len(idle):
            key = "design.looks" if self.by_events else "endpoint.analysis_times"
            raise refusal(key, f"look {idle[0] + 1} adds no information for the {test.title} test")
        return np.asarray(clock / clock[-1])

    @property
    def follows_information(self) -> bool:
        """At calendar times, spending bounds follow the information that a trial reaches."""
        rule = self.request.rule
        spends = Kind.SPENDING in (rule.efficacy.kind, rule.futility.kind)
        return self.request.looks > 1 and not self.by_events and spends

    def bounds(self, boundaries: Boundaries, course: Course) -> Bounds:
        """The bounds of a trial that runs just as this course expects."""
        if not self.follows_information:
            return boundaries.bounds
        reached = (self.clock(course) / self.planned_clock[-1])[None]
        efficacy, futility = boundaries.respend(reached, final_look(reached))
        return Bounds(efficacy[0], futility[0], boundaries.rule.sides)

    def _require_events(self, expected: float, time: float) -> None:
        if not expected > 1e-12:
            raise refusal("endpoint", f"no events are expected by time {time:g}")
