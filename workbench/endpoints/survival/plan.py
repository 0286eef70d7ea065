"""A survival design, as solved."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from workbench import limits
from workbench.endpoints.contract import Endpoint
from workbench.endpoints.plan import (
    Description,
    EndpointPlan,
    Figures,
    Forecast,
    SimulatedTest,
    Wording,
)
from workbench.endpoints.survival import plots, words
from workbench.endpoints.survival.model import TrialModel
from workbench.endpoints.survival.outline import Assumptions, Course, Outline
from workbench.endpoints.survival.tests import LOGRANK, SurvivalTest, result_keys
from workbench.endpoints.survival.trials import SurvivalTrials
from workbench.endpoints.words import (
    as_printed,
    hazard_ratio_claim,
    survival_findings,
    with_article,
)
from workbench.errors import refusal
from workbench.numerics import Floats, round_up
from workbench.plain import count
from workbench.report.pictures import Picture
from workbench.sequential.crossing import Bounds

_SCALES = {"logrank": "hazard ratio", "rmst": "RMST difference", "milestone": "survival difference"}


def towards(means: Floats, sides: int, direction: str) -> Floats:
    """Means that are positive for benefit, turned towards the side that counts for power."""
    is_harm = means[-1] < 0 if sides == 2 else direction == "upper"
    return -means if is_harm else means


@dataclass(frozen=True, kw_only=True)
class SurvivalFigures(Figures):
    test: str
    n: float
    n1: float
    n2: float
    n_fixed: float | None
    events: float
    events_fixed: float | None
    event_probability: float
    accrual_duration: float
    duration: float
    tests: Mapping[str, Mapping[str, float | None]]


@dataclass(frozen=True, kw_only=True)
class SurvivalPlan(EndpointPlan):
    outline: Outline
    fixed: Outline | None  # the one-look trial of the same power

    @property
    def endpoint(self) -> Assumptions:
        return self.outline.endpoint

    @property
    def follows_information(self) -> bool:
        return self.outline.follows_information

    @property
    def effect_range(self) -> tuple[float, float]:
        return 1e-6, 1e6

    def information_levels(self) -> Floats:
        allocation, clock = self.request.allocation, self.outline.planned_clock
        return clock * (
            allocation / (1 + allocation) ** 2 if self.endpoint.formula_test == LOGRANK else 1
        )

    def largest_expected(self, amount: str) -> float | None:
        """Only a count that is fixed at each look has a maximum over all effects."""
        if amount == "events" and self.outline.by_events:
            return super().largest_expected(amount)
        enrolled = np.append(self.null.amounts["n"], self.alternative.amounts["n"])
        return self.outline.n if amount == "n" and (enrolled == self.outline.n).all() else None

    def effect_at(self, z: float, fraction: float) -> float | None:
        primary, allocation = self.endpoint.tests[0], self.request.allocation
        if primary.name not in _SCALES:
            return None
        information = fraction * float(self.outline.planned_clock[-1])
        if primary != LOGRANK:
            return -self.orientation * z / math.sqrt(information) if information else None
        se = (1 + allocation) / math.sqrt(allocation * information)
        return self.endpoint.margin * math.exp(min(self.orientation * z * se, 700))

    def how_to_fix_size(self, size: int) -> str:
        return f"end the trial by endpoint.events: {size}, and give design.n"

    def effect_of_bound(self, z: float, look: int) -> float | None:
        clock = self.outline.planned_clock
        return self.effect_at(z, float(clock[look] / clock[-1]) if clock[-1] else 1.0)

    def at_effect(self, effect: float) -> tuple[float, Forecast]:
        course = self.outline.course(self.outline.model.with_hazard_ratio(effect))
        bounds = self.outline.bounds(self.boundaries, course)
        forecast = self._forecast(course, self.endpoint.formula_test, bounds)
        return self.request.rule.power(forecast.stops), forecast

    def _forecast(self, course: Course, test: SurvivalTest, bounds: Bounds) -> Forecast:
        means, information = course.moments(test, self.endpoint.margin)
        means = towards(means, self.request.rule.sides, self.direction)
        return course.forecast(bounds, means, information)

    @cached_property
    def _forecasts(self) -> dict[str, Forecast | None]:
        """Every test is judged against the primary test's bounds."""
        tests, course, bounds = (
            self.endpoint.tests,
            self.outline.alternative,
            self.boundaries.bounds,
        )
        return {
            key: self._forecast(course, test, bounds) if test.has_formula else None
            for key, test in zip(result_keys(tests), tests, strict=True)
        }

    def full_information(self) -> tuple[str, float]:
        if self.endpoint.formula_test == LOGRANK:
            return "events", self.figures().events
        return "information", 1.0  # Events do not measure the information of the other tests.

    def effect_for_axis(self, drift: float) -> float:
        allocation, events = self.request.allocation, self.alternative.amounts["events"][-1]
        se = self.orientation * (1 + allocation) / np.sqrt(allocation * events)
        return self.endpoint.margin * float(np.exp(np.clip(drift * se, -3, 3)))

    @property
    def effect_label(self) -> str:
        return "Hazard ratio (constant)"

    def figures(self) -> SurvivalFigures:
        outline, fixed, whole = self.outline, self.fixed, self.request.whole
        ratio, events = outline.model.hazard_ratio, float(outline.alternative.events[-1])
        n1, n2 = self.request.split(outline.n)
        return SurvivalFigures(
            effect=ratio.values[0] if ratio.is_constant else self.endpoint.stated_hazard_ratio,
            test=str(self.endpoint.formula_test),
            n=count(outline.n),
            n1=count(n1),
            n2=count(n2),
            n_fixed=count(fixed.n) if fixed else None,
            events=count(whole(events)),
            events_fixed=count(whole(float(fixed.alternative.events[-1]))) if fixed else None,
            event_probability=events / outline.n,
            accrual_duration=outline.model.accrual.duration,
            duration=outline.end(outline.model) or outline.alternative.times[-1],
            tests={
                key: {"power": self.request.rule.power(each.stops) if each else None}
                for key, each in self._forecasts.items()
            },
        )

    @property
    def _basis(self) -> str:
        has_horizon = self.endpoint.formula_test.horizon
        return "Kaplan–Meier variances" if has_horizon else "ART's local alternative"

    def description(self) -> Description:
        return Description(
            name="survival",
            title="Survival trial",
            formula=f"{self.endpoint.formula_test.title} test, by {self._basis}",
            effect="hazard_ratio",
            scale=_SCALES.get(self.endpoint.tests[0].name),
            null=self.endpoint.margin,
            looks_at="events" if self.outline.by_events else "times",
            tests={each.key: each.title for each in self.tests()},
            findings=survival_findings(self.endpoint.margin),
            quiet=words.QUIET,
        )

    def wording(self, typed: Mapping[str, Any]) -> Wording:
        figures, primary, given = self.figures(), self.endpoint.tests[0], dict(typed)
        if self.solved_for == "effect":
            given = {"hazard_ratio": as_printed(figures.effect), **given}
        given.setdefault("accrual_duration", as_printed(figures.accrual_duration))
        if "analysis_times" in given or self.solved_for == "duration":
            given["duration"] = as_printed(figures.duration)
        if primary == LOGRANK:
            claim = hazard_ratio_claim(self.direction, self.endpoint.margin)
        else:
            longer = "longer" if self.direction == "lower" else "shorter"
            claim = f"survival is {longer} in the experimental arm"
        return Wording(
            test=with_article(f"{primary.title} test"),
            basis=self._basis,
            claim=claim,
            assumptions=words.assumptions(given),
        )

    def phrase(self, key: str, value: Any, typed: Mapping[str, Any]) -> str:
        return words.phrase(key, value, typed)

    def pictures(self) -> list[Picture]:
        end = float(self.figures().duration)
        return [plots.assumed_curves(self.outline.model, end, self.endpoint.margin)]

    @property
    def simulated_n(self) -> int:
        return max(round_up(self.outline.n), 2)

    def tests(self) -> list[SimulatedTest]:
        return [
            SimulatedTest(key, test.title, float(each.stops.efficacy.sum()) if each else None)
            for test, (key, each) in zip(self.endpoint.tests, self._forecasts.items(), strict=True)
        ]

    def null_trials(self) -> SurvivalTrials:
        return self._trials(self.outline.null.model)

    def alternative_trials(self, truth: Endpoint | None) -> SurvivalTrials:
        if truth is None:
            return self._trials(self.outline.model)
        assert isinstance(truth, Assumptions)
        ratio = truth.hazard_ratio or self.endpoint.hazard_ratio
        # Slow accrual may outlast the trial; those who have not entered then do not count.
        open_ended = replace(truth, hazard_ratio=ratio, duration=None, analysis_times=None)
        return self._trials(open_ended.model(self.outline.n, self.request.allocation))

    def _trials(self, model: TrialModel) -> SurvivalTrials:
        outline, patients = self.outline, self.simulated_n
        if patients > limits.SIMULATED_PATIENTS:
            most = limits.SIMULATED_PATIENTS
            raise refusal(
                "simulation", f"{patients:,} patients are more than the {most:,} it can draw"
            )
        marks = outline.marks(model)
        return SurvivalTrials(
            model=model,
            controls=int(replace(self.request, rounding="up").split(patients)[0]),
            patients=patients,
            looks=np.array([round_up(each) for each in marks], float)
            if outline.by_events
            else marks,
            by_events=outline.by_events,
            tests=self.endpoint.tests,
            sides=self.request.rule.sides,
            sign=-self.orientation,
            margin=self.endpoint.margin,
            full_information=max(float(outline.planned_clock[-1]), 1e-300),
        )
