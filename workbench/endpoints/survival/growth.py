"""How a survival trial grows: in events and, while accrual is open, in patients too."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from workbench.contracts.endpoint import Endpoint
from workbench.contracts.growth import Factor, Growth, largest
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import Floats
from workbench.endpoints.survival.course import Course
from workbench.endpoints.survival.growing_trials import GrowingTrials
from workbench.endpoints.survival.tests import LOGRANK
from workbench.simulation.draws import Trials

if TYPE_CHECKING:
    from workbench.endpoints.survival.plan import SurvivalPlan

_FACTORS = 17  # at which the trial's course is found, to be interpolated between


@dataclass(frozen=True)
class SurvivalGrowth(Growth):
    plan: "SurvivalPlan"

    def __post_init__(self) -> None:
        endpoint, outline = self.plan.endpoint, self.plan.outline
        if endpoint.tests[0] != LOGRANK:
            message = "must start with logrank for re-estimation, which needs a score that grows"
            raise refusal("endpoint.tests", f"{message} with the events")
        if not outline.by_events or endpoint.windows:
            message = "waits for more events, so no date can set a look; leave out"
            raise refusal(
                "design.reestimate", f"{message} analysis_times, earliest_times and latest_times"
            )
        for course in (outline.null, outline.alternative):
            eventual = course.n * course.model.eventual_event_probability
            if not _is_open(course) and self.cap > eventual:
                raise refusal(
                    "design.reestimate.most",
                    f"gives {self.cap:g} events, but accrual is over at the last interim look, and"
                    f" its patients are expected to have only {eventual:.6g}",
                )

    @property
    def planned(self) -> tuple[float, ...]:
        return (float(self.plan.outline.event_counts[-1]),)

    @property
    def patients_most(self) -> float:
        outline = self.plan.outline
        if not (_is_open(outline.null) or _is_open(outline.alternative)):
            return outline.n
        return self.capped(self.plan.request.split(outline.n))

    @property
    def simulated_most(self) -> int:
        arms = self.plan.null_trials().sizes.sum(axis=0)
        grows = self.patients_most > self.plan.outline.n
        return sum(largest(each, self.most if grows else 1) for each in arms)

    def other_amounts(self, factors: Floats, is_null: bool) -> Mapping[str, Floats]:
        known, amounts = self._grid, self._last_looks[0 if is_null else 1]
        return {key: np.interp(factors, known, each) for key, each in amounts.items()}

    @property
    def _grid(self) -> Floats:
        return np.geomspace(1, self.most, _FACTORS)

    @cached_property
    def _last_looks(self) -> list[dict[str, Floats]]:
        found = []
        for course in (self.plan.outline.null, self.plan.outline.alternative):
            grown = [_last_look(course, factor).amounts for factor in self._grid]
            found.append(
                {key: np.ravel([each[key] for each in grown]) for key in ("n", "duration")}
            )
        return found

    def trials(self, factor: Factor, is_null: bool, truth: Endpoint | None) -> Trials:
        if self.most * self.plan.simulated_n > limits.SIMULATED_PATIENTS:
            message = f"could grow past the {limits.SIMULATED_PATIENTS:,} patients it can draw"
            raise refusal("simulation", message)
        planned = self.plan.null_trials() if is_null else self.plan.alternative_trials(truth)
        return GrowingTrials(**vars(planned), factor=factor, most=self.most)


def _is_open(course: Course) -> bool:
    accrual = course.model.accrual
    return bool(course.times[-2] < accrual.duration and accrual.last_rate)


def _last_look(course: Course, factor: float) -> Course:
    model, n = course.model, course.n
    if _is_open(course) and factor > 1:
        model, n = replace(model, accrual=model.accrual.extended(factor)), n * factor
    return Course.at_events(model, n, course.events[-1:] * factor)
