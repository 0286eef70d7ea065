"""How a survival trial grows: in events and, while accrual is open, in patients too."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.contracts.growth import Factor, Growth
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, round_up
from workbench.endpoints.survival.course import Course
from workbench.endpoints.survival.growing_trials import GrowingTrials
from workbench.endpoints.survival.outline import Outline
from workbench.endpoints.survival.tests import LOGRANK
from workbench.simulation.draws import Trials, require_drawable

_FACTORS = 17  # at which the trial's course is found, to be interpolated between


@dataclass(frozen=True, kw_only=True)
class SurvivalGrowth(Growth):
    outline: Outline

    @classmethod
    def of(cls, outline: Outline, most: float) -> "SurvivalGrowth":
        _require_event_counts(outline)
        request, patients = outline.request, max(round_up(outline.n), 2)
        return cls(
            most=most,
            is_whole=request.rounding != "none",
            planned=(float(outline.event_counts[-1]),),
            randomised=request.split(outline.n),
            drawn=tuple(map(int, replace(request, rounding="up").split(patients))),
            enrols_more=_is_open(outline.null) or _is_open(outline.alternative),
            outline=outline,
        )

    def __post_init__(self) -> None:
        for course in (self.outline.null, self.outline.alternative):
            eventual = course.n * course.model.eventual_event_probability
            if not _is_open(course) and self.cap > eventual:
                raise refusal(
                    "design.reestimate.most",
                    f"gives {self.cap:g} events, but accrual is over at the last interim look, and"
                    f" its patients are expected to have only {eventual:.6g}",
                )

    def other_amounts(self, factors: Floats, is_null: bool) -> Mapping[str, Floats]:
        known, amounts = self._grid, self._last_looks[0 if is_null else 1]
        return {key: np.interp(factors, known, each) for key, each in amounts.items()}

    @property
    def _grid(self) -> Floats:
        return np.geomspace(1, self.most, _FACTORS)

    @cached_property
    def _last_looks(self) -> list[dict[str, Floats]]:
        found = []
        for course in (self.outline.null, self.outline.alternative):
            grown = [_last_look(course, factor).amounts for factor in self._grid]
            found.append(
                {key: np.ravel([each[key] for each in grown]) for key in ("n", "duration")}
            )
        return found

    def trials(self, planned: Trials, factor: Factor) -> Trials:
        require_drawable(self.most * sum(self.drawn), "patients, to which it could grow,")
        return GrowingTrials(**vars(planned), factor=factor, most=self.most)


def _require_event_counts(outline: Outline) -> None:
    endpoint = outline.endpoint
    if endpoint.tests[0] != LOGRANK:
        message = "must start with logrank for re-estimation, which needs a score that grows"
        raise refusal("endpoint.tests", f"{message} with the events")
    if not outline.by_events or endpoint.windows:
        message = "waits for more events, so no date can set a look; leave out"
        raise refusal(
            "design.reestimate", f"{message} analysis_times, earliest_times and latest_times"
        )


def _is_open(course: Course) -> bool:
    accrual = course.model.accrual
    return bool(course.times[-2] < accrual.duration and accrual.last_rate)


def _last_look(course: Course, factor: float) -> Course:
    model, n = course.model, course.n
    if _is_open(course) and factor > 1:
        model, n = replace(model, accrual=model.accrual.extended(factor)), n * factor
    return Course.at_events(model, n, course.events[-1:] * factor)
