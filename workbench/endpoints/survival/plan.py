"""A survival design, as solved."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from workbench import limits
from workbench.endpoints.plan import EndpointPlan, Forecast, SimulatedTest
from workbench.endpoints.survival.model import TrialModel
from workbench.endpoints.survival.outline import Course, Outline, SurvivalEndpoint
from workbench.endpoints.survival.tests import LOGRANK, SurvivalTest, result_keys
from workbench.endpoints.survival.trials import SurvivalTrials
from workbench.errors import refusal
from workbench.numerics import Floats, round_up
from workbench.sequential.crossing import Bounds

_SCALES = {"logrank": "hazard ratio", "rmst": "RMST difference", "milestone": "survival difference"}


def towards(means: Floats, sides: int, direction: str) -> Floats:
    """Means that are positive for benefit, turned towards the side that counts for power."""
    return -means if (means[-1] < 0 if sides == 2 else direction == "upper") else means


@dataclass(frozen=True, kw_only=True)
class SurvivalPlan(EndpointPlan):
    outline: Outline
    fixed: Outline | None  # the one-look trial of the same power

    @property
    def endpoint(self) -> SurvivalEndpoint:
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

    def figures(self) -> dict[str, Any]:
        outline, whole, power_of = self.outline, self.request.whole, self.request.rule.power
        course, constant = outline.alternative, outline.model.hazard_ratio.is_constant
        n1, n2 = self.request.split(outline.n)
        probability = float(course.events[-1]) / outline.n
        return {
            "effect": outline.model.hazard_ratio.values[0]
            if constant
            else self.endpoint.stated_hazard_ratio,
            "test": str(self.endpoint.formula_test),
            "n": outline.n,
            "n1": n1,
            "n2": n2,
            "n_fixed": self.fixed and self.fixed.n,
            "events": whole(float(course.events[-1])),
            "events_fixed": self.fixed and whole(float(self.fixed.alternative.events[-1])),
            "event_probability": probability,
            "accrual_duration": outline.model.accrual.duration,
            "duration": outline.end(outline.model) or course.times[-1],
            "tests": {
                key: {"power": each and power_of(each.stops)}
                for key, each in self._forecasts.items()
            },
        }

    def description(self) -> dict[str, Any]:
        primary, test = self.endpoint.tests[0], self.endpoint.formula_test
        basis = "Kaplan–Meier variances" if test.horizon else "ART's local alternative"
        return {
            "name": "survival",
            "title": "Survival trial",
            "formula": f"{test.title} test, by {basis}",
            "effect": "hazard_ratio",
            "scale": _SCALES.get(primary.name),
            "null": self.endpoint.margin,
            "looks_at": "events" if self.outline.by_events else "times",
            "tests": {each.key: each.title for each in self.tests()},
        }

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

    def alternative_trials(self, truth: SurvivalEndpoint | None) -> SurvivalTrials:
        if truth is None:
            return self._trials(self.outline.model)
        truth = replace(truth, hazard_ratio=truth.hazard_ratio or self.endpoint.hazard_ratio)
        # Slow accrual may outlast the trial; those who have not entered then do not count.
        open_ended = replace(truth, duration=None, analysis_times=None)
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
