"""Several arms against one control in a survival trial, with looks at counts of control events."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from workbench.contracts.arms import ArmsForecast, ArmSizes
from workbench.contracts.drawing import Truth
from workbench.contracts.request import Direction, Request, require_distinct
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, round_up
from workbench.endpoints.survival import formulas
from workbench.endpoints.survival.assumptions import Assumptions
from workbench.endpoints.survival.course import Course
from workbench.endpoints.survival.looks import Schedule
from workbench.endpoints.survival.model import TrialModel
from workbench.endpoints.survival.moments import control_share
from workbench.endpoints.survival.patients import Levels, apportioned
from workbench.endpoints.survival.plan import SurvivalPlan
from workbench.endpoints.survival.shared_patients import Member, SharedPatients, columns_of
from workbench.endpoints.survival.solving import plan_survival
from workbench.endpoints.survival.trials import SurvivalTrials
from workbench.sequential.solve import solve
from workbench.simulation.draws import Draws, Tilt, Tilted, tilted_draws


@dataclass(frozen=True, kw_only=True)
class SurvivalArms(ArmsForecast):
    endpoint: Assumptions
    models: Sequence[TrialModel]  # of each arm with control

    def pair(self) -> SurvivalPlan:
        assert self.times is not None
        endpoint = replace(
            self.endpoint,
            accrual_duration=self.models[0].accrual.duration,
            events=None,
            follow_up=None,
            duration=float(self.times[-1]),
        )
        return plan_survival(self._pair_request(sum(self.randomised.by_arm[:2])), endpoint)

    def under(self, truths: Sequence[Truth]) -> Self:
        assert self.control_events is not None
        arms = [
            formulas.as_far_as_it_serves(self.endpoint.formula, replace(each, duration=None))
            for each in truths
            if isinstance(each, Assumptions)
        ]
        n1, *others = self.randomised.by_arm
        models = _models(arms, n1, others)
        times = Course.at_events(replace(models[0], allocation=0.0), n1, self.control_events).times
        means = np.array(
            [
                _means(arm, self.request, Course.at_times(model, n1 + n2, times))
                for arm, model, n2 in zip(arms, models, others, strict=True)
            ]
        ) * (1 if self.direction == "lower" else -1)
        entered = models[0].accrual.entered(times)
        n2 = np.outer(others, entered)
        return replace(self, means=means, drifts=means[:, -1], n1=n1 * entered, n2=n2, times=times)

    def trials(self, truths: Sequence[Truth], works: Sequence[bool]) -> "ArmTrials":
        assert self.control_events is not None
        endpoint, shares = self.endpoint, self.models[0].shares[:, 0]
        n1, *others = map(round_up, self.randomised.by_arm)
        counts = np.array([round_up(each) for each in self.control_events], float)
        members, patients = [], sum(self.randomised.by_arm)
        for arm, (truth, has_effect) in enumerate(zip(truths, works, strict=True)):
            assert isinstance(truth, Assumptions)
            model = replace(truth, duration=None).model(patients, self.models[arm].allocation)
            sizes = np.column_stack([apportioned(n1, shares), apportioned(others[arm], shares)])
            population = truth.population
            if not has_effect:
                population = population.under_null(endpoint.margin)
            trials = SurvivalTrials(
                model=replace(model, population=population),
                sizes=sizes,
                schedule=Schedule(counts, by_events=True, windows=None, counts_control=True),
                stratified=endpoint.stratified,
                tests=endpoint.tests,
                sides=1,
                sign=1.0 if self.direction == "lower" else -1.0,
                margin=endpoint.margin,
                full_information=1.0,
            )
            starts = sizes.cumsum(axis=0) - sizes + [0, n1 + sum(others[:arm])]
            members.append(Member(trials, columns_of(sizes, starts)))
        return ArmTrials(SharedPatients(members, n1 + sum(others)), n1)


@dataclass(frozen=True)
class ArmTrials:
    patients: SharedPatients
    controls: int  # They come first.
    is_portable: ClassVar[bool] = True
    why_not_tilted: ClassVar[None] = None

    @property
    def block(self) -> int:
        return self.patients.block

    @property
    def parts(self) -> int:
        return self.patients.parts

    def draw(self, rng: np.random.Generator, trials: int) -> Draws:
        [levels] = self.patients.levels(rng, trials)
        return self._together(levels, self.patients.run([levels]))

    def draw_tilted(self, rng: np.random.Generator, tilt: Tilt) -> Tilted[Draws]:
        [levels] = self.patients.levels(rng, int(tilt.counts.sum()))
        pairs = self.patients.run_tilted([levels], tilt)
        return tilted_draws(self._together(levels, pairs.drawn), pairs.log_likelihood_ratios)

    def _together(self, levels: Levels, pairs: Sequence[Draws]) -> Draws:
        accrual = self.patients.members[0].trials.model.accrual
        entered = accrual.entered(pairs[0].amounts["duration"])
        n1 = (levels.entry[:, None, : self.controls] <= entered[:, :, None]).sum(axis=2)
        amounts = {"n1": n1, "n2": np.array([each.amounts["n"] - n1 for each in pairs])}
        return Draws(np.array([each.z[0] for each in pairs]), amounts, short=pairs[0].short)


def forecast_arms(arms: Sequence[Assumptions], request: Request, sizes: ArmSizes) -> SurvivalArms:
    """Each comparison has its own mean of z, at the time when control should have its count."""
    first = arms[0]
    _require_shared_control(first)
    n1, *others = request.arms_for(sizes.control) if sizes.is_solved else sizes.by_arm
    models = _models(arms, n1, others)
    control = replace(models[0], allocation=0.0)
    counts = _control_events(first, request, control, n1)
    times = Course.at_events(control, n1, counts).times
    means = np.array(
        [
            _means(first, request, Course.at_times(each, n1 + n2, times))
            for each, n2 in zip(models, others, strict=True)
        ]
    )
    direction: Direction = request.direction or ("upper" if means[0, -1] < -1e-9 else "lower")
    towards_test = means if direction == "lower" else -means
    entered = np.round(control.accrual.entered(times), 12)
    return SurvivalArms(
        request=request,
        direction=direction,
        randomised=ArmSizes(n1, tuple(others)),
        information=counts / counts[-1],
        means=towards_test,
        drifts=towards_test[:, -1],
        control_shares=np.array(
            [
                _control_share(first, each, counts[-1] / n1, ratio)
                for each, ratio in zip(models, request.allocations, strict=True)
            ]
        ),
        n1=n1 * entered,
        n2=np.outer(others, entered),
        control_events=counts,
        times=times,
        endpoint=first,
        models=models,
    )


def _models(arms: Sequence[Assumptions], n1: float, others: Sequence[float]) -> list[TrialModel]:
    """Of each arm with control, who all enter together."""
    everyone = arms[0].model(n1 + sum(others), others[0] / n1)
    return [
        replace(everyone, population=each.population, allocation=n2 / n1)
        for each, n2 in zip(arms, others, strict=True)
    ]


def _control_share(
    endpoint: Assumptions, model: TrialModel, control_events: float, allocation: float
) -> float:
    """At the last look of a trial in which the arm does not work."""
    population = model.population.under_null(endpoint.margin)
    null = replace(model, population=population, allocation=allocation)
    [cut] = replace(null, allocation=0.0).times_of(np.array([control_events]))
    return control_share(null, min(cut, null.exhausted), endpoint.tests[0], endpoint.margin)


def _require_shared_control(endpoint: Assumptions) -> None:
    by_events = "cannot be used with arms, whose looks come at counts of control events"
    if endpoint.analysis_times is not None:
        raise refusal("endpoint.analysis_times", by_events)
    if endpoint.windows:
        key = "earliest_times" if endpoint.windows.earliest.any() else "latest_times"
        raise refusal(f"endpoint.{key}", by_events)
    if any(each.switching[0].total for each in endpoint.population.strata):
        raise refusal("endpoint.crossover", "would not say which of the arms control crosses to")
    if len(endpoint.tests) > 1 or not endpoint.tests[0].has_formula:
        raise refusal("endpoint.tests", "must be one test, with a formula, in a trial with arms")


def _control_events(
    endpoint: Assumptions, request: Request, control: TrialModel, n1: float
) -> Floats:
    if endpoint.events is None:
        end = endpoint.duration or control.accrual.duration + (endpoint.follow_up or 0.0)
        expected = n1 * control.event_probability(end)
        if not expected > 1e-12:
            raise refusal("endpoint", f"no events are expected by time {end:g}")
        counts = request.by_look(expected)
    else:
        eventual = n1 * control.eventual_event_probability
        if endpoint.events > eventual * (1 + 1e-9):
            message = f"counts control events, and {n1:g} controls are expected ever to have"
            raise refusal("endpoint.events", f"{message} {eventual:.6g}, not {endpoint.events:g}")
        counts = request.by_look_within(endpoint.events, "endpoint.events")
    require_distinct(counts, "control events")
    return counts


def _means(endpoint: Assumptions, request: Request, course: Course) -> Floats:
    """If z has an SD other than 1, they are those that give one look the same power."""
    course.require_reach(endpoint.tests[0])
    fixed = solve(request.rule.without_stops(), np.ones(1), 0.8)
    z = formulas.by_chosen_formula(course, endpoint.tests[0], endpoint, fixed)
    last, za = abs(float(z.means[-1])), request.rule.critical_value
    alike = za + (last - za) / float(np.ravel(z.sds)[-1])
    return z.means * (alike / last if last > 1e-6 else 1.0)
