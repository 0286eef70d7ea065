"""A survival trial of a given size: when its looks should fall, and what they should show."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.contracts.forecast import Forecast
from workbench.contracts.request import Direction, Request, require_distinct
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import Floats
from workbench.endpoints.survival import formulas
from workbench.endpoints.survival.assumptions import Assumptions
from workbench.endpoints.survival.course import Course
from workbench.endpoints.survival.model import TrialModel
from workbench.endpoints.survival.population import Population
from workbench.endpoints.survival.tests import LOGRANK, SurvivalTest
from workbench.sequential.crossing import ZDistribution, strictly_rising
from workbench.sequential.families import Kind
from workbench.sequential.gain import STEADY, Gain
from workbench.sequential.solve import Boundaries


@dataclass(frozen=True)
class Outline:
    """A trial of `n` patients whose endpoint is complete."""

    request: Request
    endpoint: Assumptions
    n: float

    @cached_property
    def model(self) -> TrialModel:
        return self.endpoint.model(self.n, self.request.allocation)

    # When the looks fall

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
            _require_events(expected, end)
            counts = self.request.by_look(expected)
        else:
            counts = self.request.by_look_within(events, "endpoint.events")
            self._require_reachable(events)
        require_distinct(counts, "events")
        return counts

    def marks(self, model: TrialModel) -> Floats:
        """What triggers each look: an event count or a calendar time."""
        if self.by_events:
            return self.event_counts
        times = self.endpoint.analysis_times
        return np.array([self.end(model)], float) if times is None else times

    def course(self, population: Population) -> Course:
        return self.course_of(replace(self.model, population=population))

    def course_of(self, model: TrialModel) -> Course:
        return self._within_windows(self._at_marks(model))

    @cached_property
    def alternative(self) -> Course:
        course = self.course_of(self.model)
        _require_events(course.events[0], course.times[0])
        for test in self.endpoint.tests:
            course.require_reach(test)
        return course

    @cached_property
    def null(self) -> Course:
        course = self._within_windows(self._null_at_marks)
        course.require_reach(self.endpoint.formula_test)
        return course

    @cached_property
    def _null_at_marks(self) -> Course:
        population = self.model.population.under_null(self.endpoint.margin)
        return self._at_marks(replace(self.model, population=population))

    def _at_marks(self, model: TrialModel) -> Course:
        if self.by_events:
            return Course.at_events(model, self.n, self.marks(model))
        return Course.at_times(model, self.n, self.marks(model))

    def _within_windows(self, course: Course) -> Course:
        return course.within(self.endpoint.windows) if self.endpoint.windows else course

    def _require_reachable(self, events: float) -> None:
        windows, eventual = self.endpoint.windows, self.n * self.model.eventual_event_probability
        has_deadline = windows and np.isfinite(windows.latest[-1])
        if events > eventual * (1 + 1e-9) and not has_deadline:
            message = f"{events:g} is more than the {eventual:.6g} events that {self.n:g} patients"
            raise refusal("endpoint.events", f"{message} are expected ever to have")

    # Information and bounds

    def clock(self, course: Course) -> Floats:
        """What measures information: events for the log-rank test, else the test's own variance."""
        test = self.endpoint.formula_test
        return course.events if test == LOGRANK else self._local(course, test).information

    @cached_property
    def planned_clock(self) -> Floats:
        if not self.by_events:
            return self.clock(self.alternative)
        if self.endpoint.formula_test == LOGRANK:
            return self.event_counts
        self._null_at_marks.require_reach(self.endpoint.formula_test)
        return self.clock(self._null_at_marks)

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

    @cached_property
    def gain(self) -> Gain:
        """Beta is spent under the stated alternative, as in gsDesign2, whatever its course."""
        if self.request.rule.futility.kind is not Kind.SPENDING or self.endpoint.has_steady_effect:
            return STEADY
        t = self.reached(self.alternative) if self.endpoint.windows else self.fractions
        scores = self.primary.means * np.sqrt(t) * (1 if self.direction == "lower" else -1)
        if scores[-1] < 1e-9:
            return STEADY
        own = Gain(tuple(t.tolist()), tuple(scores.tolist()))
        shares = own.at(self.fractions) / own.at(np.ones(1))
        return Gain(tuple(self.fractions.round(12).tolist()), tuple(shares.round(12).tolist()))

    @property
    def follows_information(self) -> bool:
        """Where dates can bring a look, spending bounds follow the information that it has."""
        rule = self.request.rule
        spends = Kind.SPENDING in (rule.efficacy.kind, rule.futility.kind)
        has_dates = not self.by_events or self.endpoint.windows is not None
        return self.request.looks > 1 and has_dates and spends

    def reached(self, course: Course) -> Floats:
        """The information at each look, as a share of what the last is planned to have."""
        return strictly_rising(self.clock(course) / self.planned_clock[-1])

    def met_on(self, course: Course, planned: Boundaries) -> Boundaries:
        """The boundaries of a trial that runs just as this course expects."""
        return planned.at(self.reached(course)) if self.follows_information else planned

    def expected_boundaries(self, planned: Boundaries) -> Boundaries:
        """Those under the alternative. Only a window can move its looks off the plan."""
        return self.met_on(self.alternative, planned) if self.endpoint.windows else planned

    # What the tests will show

    @cached_property
    def primary(self) -> ZDistribution:
        return self._local(self.alternative, self.endpoint.formula_test)

    @cached_property
    def direction(self) -> Direction:
        request, endpoint, mean = self.request, self.endpoint, float(self.primary.means[-1])
        if request.direction and (request.rule.sides == 1 or abs(mean) < 1e-9):
            return request.direction
        # Where hazards cross, the log-rank formula cannot speak for a test that has none.
        has_benefit = endpoint.population.ratios.min() < endpoint.margin
        crossing = has_benefit and not endpoint.tests[0].has_formula
        return "upper" if mean < -1e-9 and not crossing else "lower"

    def forecast(self, course: Course, test: SurvivalTest, boundaries: Boundaries) -> Forecast:
        is_primary = course is self.alternative and test == self.endpoint.formula_test
        if is_primary and self.endpoint.formula == "art":
            z = self.primary
        else:
            z = formulas.by_chosen_formula(course, test, self.endpoint, boundaries)
        return self.towards_design(course, z, boundaries)

    def by_chance(self, forecast: Forecast, course: Course) -> Forecast:
        """Allowing for a count that may come on either side of a date."""
        if not self.endpoint.windows:
            return forecast
        from workbench.endpoints.survival.waiting import mean_amounts

        amounts = mean_amounts(course.model, self.n, self.event_counts, self.endpoint.windows)
        return replace(forecast, mean_amounts=amounts)

    def primary_forecast(self, planned: Boundaries) -> Forecast:
        boundaries = self.expected_boundaries(planned)
        return self.forecast(self.alternative, self.endpoint.formula_test, boundaries)

    def towards_design(self, course: Course, z: ZDistribution, boundaries: Boundaries) -> Forecast:
        """A z that is positive for benefit, turned towards the side that counts for power."""
        is_harm = z.means[-1] < 0 if self.request.rule.sides == 2 else self.direction == "upper"
        return course.forecast(boundaries.bounds, z.mirrored() if is_harm else z)

    def _local(self, course: Course, test: SurvivalTest) -> ZDistribution:
        endpoint = self.endpoint
        course = course.as_if_smaller(endpoint.design_effect)
        return formulas.local(course, test, endpoint.margin, endpoint.stratified)


def _require_events(expected: float, time: float) -> None:
    if not expected > 1e-12:
        raise refusal("endpoint", f"no events are expected by time {time:g}")
