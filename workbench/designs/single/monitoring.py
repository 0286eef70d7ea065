"""A running trial: its bounds at the information reached, the decision, and what follows."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from workbench.designs.single.observed import Observed
from workbench.designs.single.summary import BoundColumns, ByLook
from workbench.endpoints.plan import Estimate, Plan
from workbench.errors import refusal
from workbench.numerics import Floats
from workbench.plain import merged, unreported
from workbench.sequential.crossing import Bounds
from workbench.sequential.inference import StagewiseOrdering, conditional_power

_ON_PLAN = 0.005  # of the maximum information
_FURTHEST_OVERRUN = 5.0


@dataclass(frozen=True)
class Ahead:
    """The planned looks still to come."""

    information: Floats | ByLook = ()
    efficacy: ByLook = ()
    futility: ByLook = ()


@dataclass(frozen=True)
class Outlook:
    conditional_power: float | None = None
    conditional_power_trend: float | None = None
    ahead: Ahead = Ahead()


@dataclass(frozen=True, kw_only=True)
class Adjusted:
    """Inference after a stop, which allows for the looks."""

    p: float
    estimate: Estimate = merged()
    level: float


@dataclass(frozen=True, kw_only=True)
class Monitoring:
    information: Floats
    z: Floats
    bounds: BoundColumns = merged()
    effect: ByLook
    look: int
    decision: str
    outlook: Outlook = merged()
    adjusted: Adjusted | None = merged()
    warnings: tuple[str, ...] = unreported()


def monitor(plan: Plan, observed: Observed) -> Monitoring:
    rule, t, z = plan.request.rule, _fractions(plan, observed), observed.z
    is_final = _is_final(plan, t) if observed.final is None else observed.final
    if t[-1] >= 1 and not is_final:
        raise refusal("observed.final", "a look with all the planned information must be the last")
    bounds = _bounds(plan, t, is_final)
    look, decision = _decide(bounds, z, is_final, rule.binding)
    taken = t[: look + 1]
    outlook, adjusted = Outlook(), None
    if decision in ("continue", "futility"):
        outlook = _outlook(plan, taken, float(z[look]))
    if look + 1 < len(t):
        outlook = replace(outlook, ahead=Ahead())
    if decision != "continue":
        used = Bounds(bounds.efficacy[: look + 1], bounds.futility[: look + 1], rule.sides)
        obeyed = used if rule.binding else used.without_futility()
        adjusted = _adjusted(plan, StagewiseOrdering(obeyed, taken, float(z[look])))
    return Monitoring(
        information=t,
        z=z,
        bounds=BoundColumns.of(plan, bounds.efficacy, bounds.futility),
        effect=[
            plan.estimate(each, each, each, at).estimate for each, at in zip(z, t, strict=True)
        ],
        look=look + 1,
        decision=decision,
        outlook=outlook,
        adjusted=adjusted,
        warnings=(
            *_timing_warnings(plan, observed, t, is_final),
            *_path_warnings(plan, z, t, bounds, look),
        ),
    )


def _timing_warnings(plan: Plan, observed: Observed, t: Floats, is_final: bool) -> Iterator[str]:
    classical, looks = plan.request.rule.classical, plan.boundaries.looks
    if observed.final is None and len(t) >= looks and t[-1] < 1 - _ON_PLAN:
        kind, other = ("the final", "false") if is_final else ("an interim", "true")
        yield (
            f"look {len(t)}, at {t[-1]:.1%} of the planned information, is taken as {kind}"
            f" analysis; set observed.final to {other} if it is not"
        )
    if classical and looks > 1 and not _on_plan(plan, t, is_final):
        yield (
            f"{classical.title} bounds hold alpha only at the planned looks, and these differ;"
            f" the spending counterpart, {classical.spending_counterpart}, holds it at any"
        )


def _path_warnings(plan: Plan, z: Floats, t: Floats, bounds: Bounds, look: int) -> Iterator[str]:
    if look + 1 < len(t):
        yield f"the trial crossed a bound at look {look + 1}; the later looks are not used"
    evidence = np.abs(z) if bounds.sides == 2 else z
    for overruled in np.flatnonzero((evidence < bounds.futility)[:look]):
        yield f"the trial went on past the nonbinding futility bound of look {overruled + 1}"
    for index in range(len(z)):
        if doubt := plan.doubt_about(z[index], t[index]):
            yield f"at look {index + 1}, {doubt}"


def _fractions(plan: Plan, observed: Observed) -> Floats:
    key, t = f"observed.{observed.unit}", observed.reached
    if observed.unit != "information":
        unit, most = plan.full_information()
        if observed.unit != unit:
            raise refusal(key, f"does not measure this design's information; give observed.{unit}")
        t = t / most
    if t[-1] > _FURTHEST_OVERRUN:
        raise refusal(key, f"{observed.reached[-1]:g} is {t[-1]:.3g} times the planned maximum")
    if (t[:-1] >= 1).any():
        look = int(np.argmax(t >= 1)) + 1
        raise refusal(key, f"look {look} has all the planned information, so no look can follow it")
    return t


def _is_final(plan: Plan, t: Floats) -> bool:
    """A look that falls short is the last if it is near the end, and no other is planned."""
    if len(t) < plan.boundaries.looks:
        return bool(t[-1] >= 1)
    if len(t) > plan.boundaries.looks:
        return bool(t[-1] > 0.95)
    before_last = np.append(0.0, plan.boundaries.information)[-2]
    return bool(t[-1] > (before_last + 1) / 2)


def _on_plan(plan: Plan, t: Floats, is_final: bool) -> bool:
    looks = plan.boundaries.looks
    if len(t) > looks or is_final != (len(t) == looks):
        return False
    stated, rounded = plan.boundaries.information[: len(t)], plan.null.information[: len(t)]
    return bool((np.minimum(np.abs(t - stated), np.abs(t - rounded)) <= _ON_PLAN).all())


def _bounds(plan: Plan, t: Floats, is_final: bool) -> Bounds:
    boundaries = plan.boundaries
    if boundaries.rule.classical and _on_plan(plan, t, is_final):
        planned = boundaries.bounds
        return Bounds(planned.efficacy[: len(t)], planned.futility[: len(t)], planned.sides)
    efficacy, futility = boundaries.respend(t[None], np.array([len(t) - is_final]))
    return Bounds(efficacy[0], futility[0], boundaries.rule.sides)


def _decide(bounds: Bounds, z: Floats, is_final: bool, binding: bool) -> tuple[int, str]:
    """A trial may go on past a nonbinding futility bound; any other crossing ends it."""
    last = len(z) - 1
    for look, value in enumerate(np.abs(z) if bounds.sides == 2 else z):
        if value >= bounds.efficacy[look]:
            return look, "reject"
        if look == last and is_final:
            return look, "accept"
        if value < bounds.futility[look] and (binding or look == last):
            return look, "futility"
    return last, "continue"


def _looks_ahead(plan: Plan, t: Floats) -> tuple[Floats, Bounds]:
    """The planned looks still to come, and the bounds that they would then have."""
    rule, planned, now = plan.request.rule, plan.boundaries.information, float(t[-1])
    if rule.classical:
        to_come = (np.arange(len(planned)) >= len(t)) & (planned > now + _ON_PLAN)
    else:
        to_come = (np.append(0.0, planned[:-1]) + planned) / 2 > now
    ahead = np.append(planned[:-1][to_come[:-1]], max(1.0, now + 1e-5))
    bounds = _bounds(plan, np.append(t, ahead), is_final=True)
    return ahead, Bounds(bounds.efficacy[len(t) :], bounds.futility[len(t) :], rule.sides)


def _outlook(plan: Plan, t: Floats, z: float) -> Outlook:
    """Conditional power on the design's side, under its effect and under the trend so far."""
    now, towards_design = float(t[-1]), plan.lean * z
    ahead, future = _looks_ahead(plan, t)
    obeyed = future if plan.request.rule.binding else future.without_futility()
    # Under non-proportional hazards the score does not grow in a straight line.
    design = plan.alternative
    scores = np.append(0.0, design.means * np.sqrt(design.information))
    expected = np.interp(np.append(now, ahead), np.append(0.0, design.information), scores)
    planned_gains = expected[1:] - expected[0]
    trend_gains = towards_design / np.sqrt(now) * (ahead - now)
    columns = BoundColumns.of(plan, future.efficacy, future.futility)
    return Outlook(
        conditional_power(obeyed, ahead, planned_gains, now, towards_design),
        conditional_power(obeyed, ahead, trend_gains, now, towards_design),
        Ahead(ahead, columns.efficacy, columns.futility),
    )


def _adjusted(plan: Plan, ordering: StagewiseOrdering) -> Adjusted:
    rule, fraction = plan.request.rule, float(ordering.information[-1])
    tail = rule.alpha / rule.sides
    drifts = np.array([ordering.drift_at(quantile) for quantile in (0.5, tail, 1 - tail)])
    z, lower, upper = drifts * np.sqrt(fraction)
    return Adjusted(
        p=ordering.p, estimate=plan.estimate(z, lower, upper, fraction), level=1 - 2 * tail
    )
