"""A running trial: its bounds at the information reached, the decision, and what follows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from workbench.comparison.monitoring import timing
from workbench.comparison.monitoring.observed import Observed
from workbench.comparison.monitoring.repeated import Repeated, joint_level, nominal_p, repeated
from workbench.comparison.summary import BoundColumns, ByLook
from workbench.contracts.description import Estimate
from workbench.contracts.plan import Monitored
from workbench.core.numerics import Floats
from workbench.core.plain import EMPTY, merged, optional, unreported
from workbench.sequential.crossing import Bounds
from workbench.sequential.inference import (
    Belief,
    StagewiseOrdering,
    conditional_power,
    predictive_power,
)


@dataclass(frozen=True)
class Ahead:
    """The planned looks still to come."""

    information: Sequence[float] = ()
    efficacy: ByLook = ()
    futility: ByLook = ()


@dataclass(frozen=True)
class Outlook:
    conditional_power: float | None = None
    conditional_power_trend: float | None = None
    predictive_power: float | None = None
    ahead: Ahead = Ahead()


@dataclass(frozen=True, kw_only=True)
class Adjusted:
    """Inference after a stop, which allows for the looks."""

    p: float | None
    estimate: Estimate = merged()
    level: float


@dataclass(frozen=True, kw_only=True)
class Monitoring:
    information: Sequence[float]
    z: Sequence[float]
    nominal_p: ByLook
    bounds: BoundColumns = merged()
    effect: ByLook
    repeated: Repeated
    look: int
    decision: str
    outlook: Outlook = merged()
    adjusted: Adjusted | None = merged()
    assumed: Mapping[str, float] = optional(EMPTY)  # planning values, in place of data
    warnings: tuple[str, ...] = unreported()


class Path(NamedTuple):
    """The looks so far: as they were seen, and as the bounds meet them."""

    t: Floats
    z: Floats
    tested_z: Floats
    tested_t: Floats
    belief: Belief | None


class Crossings(NamedTuple):
    """Whether each look so far is beyond its bounds."""

    rejects: Sequence[bool]
    is_futile: Sequence[bool]

    def decision(self, is_final: bool, binding: bool) -> tuple[int, str]:
        """A trial may go on past a nonbinding futility bound; any other crossing ends it."""
        last = len(self.rejects) - 1
        for look, (rejects, is_futile) in enumerate(zip(*self, strict=True)):
            if rejects:
                return look, "reject"
            if look == last and is_final:
                return look, "accept"
            if is_futile and (binding or look == last):
                return look, "futility"
        return last, "continue"

    def warnings(self, stop: int) -> Iterator[str]:
        if stop + 1 < len(self.rejects):
            yield f"the trial crossed a bound at look {stop + 1}; the later looks are not used"
        for look in np.flatnonzero(self.is_futile[:stop]):
            yield f"the trial went on past the nonbinding futility bound of look {look + 1}"


# Given the fractions so far: the looks still to come, and their bounds.
LooksAhead = Callable[[Floats], tuple[Floats, Bounds]]


def monitor(plan: Monitored, observed: Observed, may_grow_by: float = 1.0) -> Monitoring:
    t, is_final, warnings = timing.timing_of(plan.timetable, observed, may_grow_by)
    z = observed.seen
    bounds = _bounds(plan, t, is_final)
    found = judge(
        plan, Path(t, z, z, t, observed.belief), is_final, bounds, partial(_looks_ahead, plan)
    )
    return replace(found, warnings=(*warnings, *found.warnings))


def judge(
    plan: Monitored, path: Path, is_final: bool, bounds: Bounds, ahead: LooksAhead
) -> Monitoring:
    rule, (t, z, tested, fractions, belief) = plan.request.rule, path
    bounds = bounds.up_to(len(t))
    look, decision = crossings(bounds, tested).decision(is_final, rule.binding)
    taken = fractions[: look + 1]
    outlook, adjusted = Outlook(), None
    if decision in ("continue", "futility"):
        outlook = _outlook(plan, float(taken[-1]), float(tested[look]), *ahead(taken), belief)
    if look + 1 < len(t):
        outlook = replace(outlook, ahead=Ahead())
    if decision != "continue":
        used = bounds.up_to(look + 1)
        obeyed = used if rule.binding else used.without_futility()
        ordering = StagewiseOrdering(obeyed, taken, float(tested[look]))
        adjusted = _adjusted(plan, ordering, float(t[look]))
    return Monitoring(
        information=t.tolist(),
        z=z.tolist(),
        nominal_p=nominal_p(z, rule.sides),
        bounds=BoundColumns.of(bounds, plan.boundaries.has_futility),
        effect=[
            plan.estimate(each, each, each, at).estimate for each, at in zip(z, t, strict=True)
        ],
        repeated=repeated(plan, z, t, bounds.efficacy, joint_level(plan)),
        look=look + 1,
        decision=decision,
        outlook=outlook,
        adjusted=adjusted,
        assumed=plan.assumed_in_estimates() or EMPTY,
        warnings=(*crossings(bounds, z).warnings(look), *_doubts(plan, z, t)),
    )


def _doubts(plan: Monitored, z: Floats, t: Floats) -> Iterator[str]:
    for index in range(len(z)):
        if doubt := plan.doubt_about(z[index], t[index]):
            yield f"at look {index + 1}, {doubt}"


def _bounds(plan: Monitored, t: Floats, is_final: bool) -> Bounds:
    boundaries = plan.boundaries
    if boundaries.rule.classical and timing.is_on_plan(plan.timetable, t, is_final):
        return boundaries.bounds.up_to(len(t))
    efficacy, futility = boundaries.respend(t[None], np.array([len(t) - is_final]))
    return Bounds(efficacy[0], futility[0], boundaries.rule.sides)


def crossings(bounds: Bounds, z: Floats) -> Crossings:
    evidence, so_far = np.abs(z) if bounds.sides == 2 else z, bounds.up_to(len(z))
    return Crossings((evidence >= so_far.efficacy).tolist(), (evidence < so_far.futility).tolist())


def _looks_ahead(plan: Monitored, t: Floats) -> tuple[Floats, Bounds]:
    """The planned looks still to come, and the bounds that they would then have."""
    expected, now = plan.expected_fractions, float(t[-1])
    end = next((each for each in expected if each >= 1), expected[-1])
    interims = expected[timing.interims_to_come(plan.timetable, t)]
    ahead = np.append(interims[(now < interims) & (interims < end)], max(end, now + 1e-5))
    bounds = _bounds(plan, np.append(t, ahead), is_final=True)
    return ahead, bounds.after(len(t))


def _outlook(
    plan: Monitored, now: float, z: float, ahead: Floats, future: Bounds, belief: Belief | None
) -> Outlook:
    """Conditional power on the design's side, under its effect and under the trend so far."""
    towards_design = plan.lean * z
    obeyed = future if plan.request.rule.binding else future.without_futility()
    # Under non-proportional hazards the score does not grow in a straight line.
    design = plan.alternative
    fractions = design.information * plan.expected_fractions[-1]
    scores = np.append(0.0, design.means * np.sqrt(fractions))
    expected = np.interp(np.append(now, ahead), np.append(0.0, fractions), scores)
    planned_gains = expected[1:] - expected[0]
    trend = towards_design / np.sqrt(now)

    def power_at(drift: float) -> float:
        return conditional_power(obeyed, ahead, drift * (ahead - now), now, towards_design)

    prior = belief or Belief(trend + np.linspace(-7, 7, 1401) / np.sqrt(now), np.ones(1401))
    columns = BoundColumns.of(future, plan.boundaries.has_futility)
    return Outlook(
        conditional_power(obeyed, ahead, planned_gains, now, towards_design),
        power_at(trend),
        predictive_power(power_at, prior, -now * (prior.points - trend) ** 2 / 2),
        Ahead(ahead.tolist(), columns.efficacy, columns.futility),
    )


def _adjusted(plan: Monitored, ordering: StagewiseOrdering, fraction: float) -> Adjusted:
    rule = plan.request.rule
    tail = rule.alpha / rule.sides
    drifts = np.array([ordering.drift_at(quantile) for quantile in (0.5, tail, 1 - tail)])
    z, lower, upper = drifts * np.sqrt(ordering.information[-1])
    return Adjusted(
        p=ordering.p, estimate=plan.estimate(z, lower, upper, fraction), level=1 - 2 * tail
    )
