"""A running trial: its bounds at the information reached, the decision, and what follows."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.designs.single.summary import bound_columns
from workbench.endpoints.plan import Estimate, Plan
from workbench.errors import refusal
from workbench.numerics import Floats
from workbench.sequential.crossing import Bounds
from workbench.sequential.inference import StagewiseOrdering, conditional_power

_ON_PLAN = 0.005  # of the maximum information
_FURTHEST_OVERRUN = 5.0


@dataclass(frozen=True)
class Observed:
    z: Floats
    unit: str  # n, events or information
    reached: Floats
    final: bool | None


def monitor(plan: Plan, observed: Observed, warnings: list[str]) -> dict[str, Any]:
    rule, t = plan.request.rule, _fractions(plan, observed)
    is_final = _is_final(plan, t, warnings) if observed.final is None else observed.final
    if t[-1] >= 1 and not is_final:
        raise refusal("observed.final", "a look with all the planned information must be the last")
    if rule.classical and plan.boundaries.looks > 1 and not _on_plan(plan, t, is_final):
        warnings.append(
            f"{rule.classical.title} bounds hold alpha only at the planned looks, and these differ;"
            f" the spending counterpart, {rule.classical.spending_counterpart}, holds it at any"
        )
    bounds = _bounds(plan, t, is_final)
    look, decision = _decide(bounds, observed.z, is_final, rule.binding)
    if look + 1 < len(t):
        warnings.append(
            f"the trial crossed a bound at look {look + 1}; the later looks are not used"
        )
    evidence = np.abs(observed.z) if rule.sides == 2 else observed.z
    for overruled in np.flatnonzero((evidence < bounds.futility)[:look]):
        warnings.append(
            f"the trial went on past the nonbinding futility bound of look {overruled + 1}"
        )
    for number, (z, fraction) in enumerate(zip(observed.z, t, strict=True), 1):
        if doubt := plan.doubt_about(z, fraction):
            warnings.append(f"at look {number}, {doubt}")
    taken = t[: look + 1]
    result: dict[str, Any] = {
        "information": t,
        "z": observed.z,
        **bound_columns(plan, bounds.efficacy, bounds.futility),
        "effect": [
            plan.estimate(z, z, z, each).estimate for z, each in zip(observed.z, t, strict=True)
        ],
        "look": look + 1,
        "decision": decision,
        "conditional_power": None,
        "conditional_power_trend": None,
        "ahead": {"information": [], "efficacy": [], "futility": []},
    }
    if decision in ("continue", "futility"):
        ahead, future = _looks_ahead(plan, taken)
        result |= _conditional_powers(
            plan, float(taken[-1]), plan.lean * float(observed.z[look]), ahead, future
        )
        if look + 1 == len(t):
            columns = bound_columns(plan, future.efficacy, future.futility)
            result["ahead"] = {
                "information": ahead,
                **{key: columns[key] for key in ("efficacy", "futility")},
            }
    if decision != "continue":
        used = Bounds(bounds.efficacy[: look + 1], bounds.futility[: look + 1], rule.sides)
        used = used if rule.binding else used.without_futility()
        result |= _adjusted(plan, StagewiseOrdering(used, taken, float(observed.z[look])))
    return result


def _fractions(plan: Plan, observed: Observed) -> Floats:
    key, t = f"observed.{observed.unit}", observed.reached
    if observed.unit != "information":
        figures = plan.figures()
        counted = "events" if "events" in figures else "n" if "n" in figures else "information"
        if figures.get("test", "logrank") != "logrank":
            counted = "information"  # Events do not measure the information of the other tests.
        if observed.unit != counted:
            raise refusal(
                key, f"does not measure this design's information; give observed.{counted}"
            )
        t = t / figures[counted]
    if t[-1] > _FURTHEST_OVERRUN:
        raise refusal(key, f"{observed.reached[-1]:g} is {t[-1]:.3g} times the planned maximum")
    if (t[:-1] >= 1).any():
        look = int(np.argmax(t >= 1)) + 1
        raise refusal(key, f"look {look} has all the planned information, so no look can follow it")
    return t


def _is_final(plan: Plan, t: Floats, warnings: list[str]) -> bool:
    """A look that falls short is the last if it is near the end, and no other is planned."""
    planned = np.append(0.0, plan.boundaries.information)
    if t[-1] >= 1 or len(t) < plan.boundaries.looks:
        return bool(t[-1] >= 1)
    final = bool(t[-1] > ((planned[-2] + 1) / 2 if len(t) == plan.boundaries.looks else 0.95))
    if t[-1] < 1 - _ON_PLAN:
        kind, other = ("the final", "false") if final else ("an interim", "true")
        warnings.append(
            f"look {len(t)}, at {t[-1]:.1%} of the planned information, is taken as {kind}"
            f" analysis; set observed.final to {other} if it is not"
        )
    return final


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


def _conditional_powers(
    plan: Plan, now: float, z: float, ahead: Floats, future: Bounds
) -> dict[str, float]:
    """On the design's side, towards which `z` is positive here."""
    future = future if plan.request.rule.binding else future.without_futility()
    # Under non-proportional hazards the score does not grow in a straight line.
    design = plan.alternative
    scores = np.append(0.0, design.means * np.sqrt(design.information))
    expected = np.interp(np.append(now, ahead), np.append(0.0, design.information), scores)
    trend = z / np.sqrt(now) * (ahead - now)
    return {
        "conditional_power": conditional_power(future, ahead, expected[1:] - expected[0], now, z),
        "conditional_power_trend": conditional_power(future, ahead, trend, now, z),
    }


def _adjusted(plan: Plan, ordering: StagewiseOrdering) -> dict[str, Any]:
    rule, fraction = plan.request.rule, float(ordering.information[-1])
    tail = rule.alpha / rule.sides
    drifts = np.array([ordering.drift_at(quantile) for quantile in (0.5, tail, 1 - tail)])
    z, lower, upper = drifts * np.sqrt(fraction)
    found = plan.estimate(z, lower, upper, fraction)
    figures = {"p": ordering.p, **_limits(found), "level": 1 - 2 * tail}
    if found.difference:
        figures["difference"] = _limits(found.difference)
    return figures


def _limits(found: Estimate) -> dict[str, Any]:
    return {"estimate": found.estimate, "lower": found.lower, "upper": found.upper}
