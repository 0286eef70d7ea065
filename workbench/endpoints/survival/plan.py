"""A survival design, as solved."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.contracts.description import Description, Figures, Power, StratumSize, Wording
from workbench.contracts.drawing import EndpointPlan, Sharer, SharesPatients, SimulatedTest, Truth
from workbench.contracts.forecast import Forecast
from workbench.contracts.plan import Contrast
from workbench.contracts.prospect import Estimand, Prospect
from workbench.contracts.roughness import Roughness
from workbench.contracts.words import (
    as_printed,
    hazard_ratio_claim,
    survival_findings,
    with_article,
)
from workbench.core.numerics import Floats, Integers, round_up
from workbench.core.plain import EMPTY, NULL, Keys, count
from workbench.endpoints.survival import formulas, hypotheses, plots, words
from workbench.endpoints.survival.assumptions import Assumptions
from workbench.endpoints.survival.growth import SurvivalGrowth
from workbench.endpoints.survival.looks import Schedule
from workbench.endpoints.survival.model import TrialModel
from workbench.endpoints.survival.outline import Outline
from workbench.endpoints.survival.patients import group_sizes
from workbench.endpoints.survival.shared_patients import SharedPatients
from workbench.endpoints.survival.tests import LOGRANK, SurvivalTest, result_keys
from workbench.endpoints.survival.trials import SurvivalTrials
from workbench.report.formats import in_prose, series
from workbench.report.pictures import Picture
from workbench.sequential.families import Kind
from workbench.sequential.solve import Boundaries
from workbench.simulation.draws import Foresight, Trials, require_drawable

_SCALES = {"logrank": "hazard ratio", "rmst": "RMST difference", "milestone": "survival difference"}


@dataclass(frozen=True, kw_only=True)
class SurvivalPlan(EndpointPlan, SharesPatients):
    outline: Outline
    planned: Boundaries  # before any window moves a look
    fixed: Outline | None  # the one-look trial of the same power

    @property
    def endpoint(self) -> Assumptions:
        return self.outline.endpoint

    @property
    def follows_information(self) -> bool:
        return self.outline.follows_information

    @property
    def beta_spent(self) -> Floats:
        if self.endpoint.has_steady_effect or self.request.rule.futility.kind is Kind.SPENDING:
            return super().beta_spent
        return np.cumsum(self.alternative.stops.futility)

    @property
    def effect_range(self) -> tuple[float, float]:
        return 1e-6, 1e6

    @property
    def planned_boundaries(self) -> Boundaries:
        return self.planned

    @property
    def expected_fractions(self) -> Floats:
        if self.endpoint.windows:
            return self.outline.reached(self.outline.alternative)
        return super().expected_fractions

    def information_levels(self) -> Floats:
        return self._clock * (self._per_event if self.endpoint.formula_test == LOGRANK else 1)

    @property
    def _per_event(self) -> float:
        """The information about the log hazard ratio."""
        allocation = self.request.allocation
        return allocation / (1 + allocation) ** 2 / self.endpoint.design_effect

    @property
    def contrast(self) -> Contrast | None:
        is_logrank = self.endpoint.tests[0] == LOGRANK
        return Contrast(True, math.log(self.endpoint.margin)) if is_logrank else None

    def largest_expected(self, amount: str) -> float | None:
        """Only a count that is fixed at each look has a maximum over all effects."""
        if amount == "events" and self.outline.by_events and not self.endpoint.windows:
            return super().largest_expected(amount)
        enrolled = np.append(self.null.amounts["n"], self.alternative.amounts["n"])
        return self.outline.n if amount == "n" and (enrolled == self.outline.n).all() else None

    def effect_at(self, z: float, fraction: float) -> float | None:
        primary = self.endpoint.tests[0]
        if primary.name not in _SCALES:
            return None
        information = fraction * float(self.outline.planned_clock[-1])
        if primary != LOGRANK:
            return -self.orientation * z / math.sqrt(information) if information else None
        se = 1 / math.sqrt(self._per_event * information)
        return self.endpoint.margin * math.exp(min(self.orientation * z * se, 700))

    def how_to_fix_size(self, size: int) -> str:
        return f"end the trial by endpoint.events: {size}, and give design.n"

    def effect_of_bound(self, z: float, look: int) -> float | None:
        most = self.outline.planned_clock[-1]
        return self.effect_at(z, float(self._clock[look] / most) if most else 1.0)

    @cached_property
    def _clock(self) -> Floats:
        outline = self.outline
        return (
            outline.clock(outline.alternative) if self.endpoint.windows else outline.planned_clock
        )

    def at_effect(self, effect: float) -> tuple[float, Forecast]:
        outline = self.outline
        course = outline.course(outline.model.population.with_hazard_ratio(effect))
        boundaries = outline.met_on(course, self.planned)
        forecast = outline.forecast(course, self.endpoint.formula_test, boundaries)
        return self.request.rule.power(forecast.stops), forecast

    @cached_property
    def power_distant(self) -> float | None:
        endpoint, course = self.endpoint, self.outline.alternative
        if endpoint.tests[0] != LOGRANK:
            return None
        z = formulas.distant(
            course.as_if_smaller(endpoint.design_effect), endpoint.margin, endpoint.stratified
        )
        return self.request.rule.power(
            self.outline.towards_design(course, z, self.boundaries).stops
        )

    def roughness(self) -> Roughness | None:
        """Under a margin, switching or a cure can move the mean of z under the null itself."""
        endpoint, is_plain = self.endpoint, self.endpoint.tests[0] == LOGRANK
        is_pooled = len(endpoint.population.strata) > 1 and not endpoint.stratified
        if not endpoint.tests[0].has_formula:
            return None
        if endpoint.margin != 1 and (endpoint.is_diluted or is_pooled):
            return None
        odds = self.request.allocation * endpoint.margin
        events = float(self.alternative.amounts["events"][-1])
        found = Roughness.of_events(events if is_plain else events / 2, odds / (1 + odds))
        # An effect that lasts only a while rests on fewer events: as many as its drift needs.
        strongest = float(np.abs(np.log(endpoint.population.ratios / endpoint.margin)).max())
        needed = (float(self.alternative.means[-1]) / strongest) ** 2 if strongest else math.inf
        if is_plain or not 0 < needed < found.count:
            return found
        return Roughness(found.skew * math.sqrt(found.count / needed), needed)

    @cached_property
    def _forecasts(self) -> dict[str, Forecast | None]:
        """Every test is judged against the primary test's bounds."""
        outline, tests = self.outline, self.endpoint.tests
        return {
            key: outline.forecast(outline.alternative, test, self.boundaries)
            if test.has_formula
            else None
            for key, test in zip(result_keys(tests), tests, strict=True)
        }

    def full_information(self) -> tuple[str, float]:
        if self.endpoint.formula_test == LOGRANK:
            return "events", self.request.whole(float(self.outline.planned_clock[-1]))
        return "information", 1.0  # Events do not measure the information of the other tests.

    def effect_for_axis(self, drift: float) -> float:
        se = self.orientation / np.sqrt(self._per_event * self.alternative.amounts["events"][-1])
        return self.endpoint.margin * float(np.exp(np.clip(drift * se, -3, 3)))

    @property
    def effect_label(self) -> str:
        return "Hazard ratio (constant)"

    def figures(self) -> Figures:
        outline, fixed, whole = self.outline, self.fixed, self.request.whole
        events = float(outline.alternative.events[-1])
        n1, n2 = self.request.split(outline.n)
        return Figures(
            effect=self.endpoint.population.constant_ratio or self.endpoint.stated_hazard_ratio,
            test=str(self.endpoint.formula_test),
            n=count(outline.n),
            n1=count(n1),
            n2=count(n2),
            n_fixed=count(fixed.n) if fixed else NULL,
            events=count(whole(events)),
            events_fixed=count(whole(float(fixed.alternative.events[-1]))) if fixed else NULL,
            event_probability=events / outline.n,
            accrual_duration=outline.model.accrual.duration,
            duration=self._duration,
            tests={
                key: Power(self.request.rule.power(each.stops) if each else None)
                for key, each in self._forecasts.items()
            },
            strata=self._strata() if self._has_strata else EMPTY,
        )

    @property
    def _duration(self) -> float:
        end = None if self.endpoint.windows else self.outline.end(self.outline.model)
        return float(end or self.outline.alternative.times[-1])

    @property
    def _has_strata(self) -> bool:
        return bool(self.endpoint.population.strata[0].name)

    def _strata(self) -> dict[str, StratumSize]:
        course = self.outline.alternative
        shares = course.model.event_shares(float(course.times[-1])).sum(axis=1)
        events = course.events[-1] * shares / shares.sum()
        return {
            stratum.name: StratumSize(course.n * stratum.share, own)
            for stratum, own in zip(self.endpoint.population.strata, events, strict=True)
        }

    def _name_of(self, test: SurvivalTest) -> str:
        if not self._has_strata:
            return f"{test.title} test"
        is_stratified = self.endpoint.stratified and not test.pools_strata
        return f"{'stratified' if is_stratified else 'unstratified'} {test.title} test"

    @property
    def _basis(self) -> str:
        test = self.endpoint.formula_test
        if test.horizon:
            return "Kaplan–Meier variances"
        return formulas.TITLES[self.endpoint.formula if test == LOGRANK else "art"]

    def description(self) -> Description:
        return Description(
            name="survival",
            title="Survival trial",
            formula=f"{self._name_of(self.endpoint.formula_test)}, by {self._basis}",
            effect="hazard_ratio",
            scale=_SCALES.get(self.endpoint.tests[0].name),
            null=self.endpoint.margin,
            looks_at="events" if self.outline.by_events else "times",
            tests={each.key: each.title for each in self.tests()},
            findings=survival_findings(self.endpoint.margin),
            quiet=words.QUIET,
        )

    def wording(self, typed: Keys) -> Wording:
        primary, given = self.endpoint.tests[0], dict(typed)
        if self.solved_for == "effect":
            given = {"hazard_ratio": as_printed(self.endpoint.stated_hazard_ratio), **given}
        given.setdefault("accrual_duration", as_printed(self.outline.model.accrual.duration))
        if "analysis_times" in given or self.solved_for == "duration":
            given["duration"] = as_printed(self._duration)
        if self.endpoint.windows:  # A stated length then only sets the events to wait for.
            given = {key: given[key] for key in given if key not in ("duration", "follow_up")}
        if primary == LOGRANK:
            claim = hazard_ratio_claim(self.direction, self.endpoint.margin)
        else:
            longer = "longer" if self.direction == "lower" else "shorter"
            claim = f"survival is {longer} in the experimental arm"
        return Wording(
            test=with_article(self._name_of(primary)),
            basis=words.BASES_IN_PROSE.get(self._basis, self._basis),
            claim=claim,
            assumptions=words.assumptions(given, typed),
            timing=self._timing(typed.get("time_unit")),
            caveat=None if "time_unit" in typed else "endpoint.time_unit names the time units",
        )

    def _timing(self, unit: str | None) -> str | None:
        if not self.outline.by_events:
            times = series([in_prose(float(each)) for each in self.alternative.amounts["duration"]])
            return f"at {times} {unit}" if unit else f"at times {times}"
        if not self.endpoint.windows:
            return None
        planned, expected = (
            series([str(round_up(each)) for each in counts])
            for counts in (self.outline.event_counts, self.alternative.amounts["events"])
        )
        moved = f", which is expected to be after {expected}" if expected != planned else ""
        return f"after {planned} events, or as near to that as those times allow{moved}"

    def phrase(self, key: str, value: object, typed: Keys) -> str:
        return words.phrase(key, value, typed)

    def pictures(self) -> list[Picture]:
        return [plots.assumed_curves(self.endpoint, self._duration)]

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

    def alternative_trials(self, truth: Truth | None) -> SurvivalTrials:
        return self._trials(self._true(truth)[1])

    def _true(self, truth: Truth | None) -> tuple[Assumptions, TrialModel]:
        if truth is None:
            return self.endpoint, self.outline.model
        assert isinstance(truth, Assumptions)
        if truth.stated_hazard_ratio is None:
            truth = truth.with_hazard_ratio(self.endpoint.stated_hazard_ratio)
        # Slow accrual may outlast the trial; those who have not entered then do not count.
        open_ended = replace(truth, duration=None, analysis_times=None)
        model = open_ended.model(self.outline.n, self.request.allocation)
        return formulas.as_far_as_it_serves(self.endpoint.formula, truth), model

    def under(self, truth: Truth | None) -> Prospect:
        (endpoint, model), outline, rule = self._true(truth), self.outline, self.request.rule
        side, ratio = -1 if self.direction == "lower" else 1, model.population.constant_ratio
        course, test = outline.course_of(model), endpoint.formula_test
        course.require_reach(test)
        boundaries = outline.met_on(course, self.planned)
        z = formulas.by_chosen_formula(course, test, endpoint, boundaries)
        forecast = outline.by_chance(outline.towards_design(course, z, boundaries), course)
        lead = -side * float(z.means[-1])
        if ratio and endpoint.has_steady_effect:
            lead = (
                side * math.log(ratio / endpoint.margin) * math.sqrt(self.information_levels()[-1])
            )
        return Prospect.of(rule.power(forecast.stops), forecast, lead, rule.sides == 2 and lead < 0)

    def estimand(self, truth: Truth | None, is_null: bool) -> Estimand | None:
        endpoint = self._true(None if is_null else truth)[0]
        if is_null:
            is_pooled = len(endpoint.population.strata) > 1 and not endpoint.stratified
            is_moved = endpoint.margin != 1 and (endpoint.is_diluted or is_pooled)
            return None if is_moved else Estimand(0.0)
        if not endpoint.has_one_ratio:
            return None
        return Estimand(math.log(float(endpoint.population.ratios[0]) / endpoint.margin))

    def with_foresight(self, trials: Trials, foresight: Foresight) -> Trials:
        assert isinstance(trials, SurvivalTrials)
        is_foreseen = type(trials) is SurvivalTrials and not self.follows_information
        return replace(trials, foresight=foresight) if is_foreseen else trials

    def growth(self, most: float) -> SurvivalGrowth:
        return SurvivalGrowth.of(self.outline, most)

    def together(self, sharers: Sequence[Sharer], correlation: float) -> SharedPatients:
        tested = []
        for plan, trials, outcome in sharers:
            assert isinstance(plan, SurvivalPlan) and isinstance(trials, SurvivalTrials)
            everyone = replace(plan.outline.model, population=plan.endpoint.everyone)
            sizes = plan._group_sizes(everyone)
            tested.append(hypotheses.Tested(plan.endpoint, trials, sizes, outcome))
        return hypotheses.on_same_patients(tested, correlation)

    def _group_sizes(self, model: TrialModel) -> Integers:
        controls = int(replace(self.request, rounding="up").split(self.simulated_n)[0])
        return group_sizes(model, controls, self.simulated_n)

    def _trials(self, model: TrialModel) -> SurvivalTrials:
        outline, patients = self.outline, self.simulated_n
        require_drawable(patients)
        marks = outline.marks(model)
        if outline.by_events:
            marks = np.array([round_up(each) for each in marks], float)
        return SurvivalTrials(
            model=model,
            sizes=self._group_sizes(model),
            schedule=Schedule(marks, outline.by_events, self.endpoint.windows),
            stratified=self.endpoint.stratified,
            tests=self.endpoint.tests,
            sides=self.request.rule.sides,
            sign=-self.orientation,
            margin=self.endpoint.margin,
            full_information=max(float(outline.planned_clock[-1]), 1e-300) if len(marks) > 1 else 1,
        )
