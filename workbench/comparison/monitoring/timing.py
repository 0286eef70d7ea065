"""When the looks of a running trial came, beside when they were planned."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from workbench.comparison.monitoring.observed import Observed
from workbench.core.errors import refusal
from workbench.core.numerics import Floats
from workbench.sequential.timetable import Timetable

_ON_PLAN = 0.005  # of the maximum information
_FURTHEST_OVERRUN = 5.0


class Timing(NamedTuple):
    t: Floats  # the fractions so far
    is_final: bool
    warnings: tuple[str, ...]


def timing_of(plan: Timetable, observed: Observed, may_grow_by: float = 1.0) -> Timing:
    t = fractions(plan, observed, may_grow_by)
    ends = _is_final(plan, observed, t)
    return Timing(t, ends, tuple(_warnings(plan, observed, t, ends)))


def fractions(plan: Timetable, observed: Observed, may_grow_by: float = 1.0) -> Floats:
    key, t = f"observed.{observed.unit}", observed.reached
    if observed.unit != "information":
        unit, most = plan.unit, plan.most
        if observed.unit != unit:
            raise refusal(key, f"does not measure this design's information; give observed.{unit}")
        t = t / most
    if t[-1] > _FURTHEST_OVERRUN * may_grow_by:
        raise refusal(key, f"{observed.reached[-1]:g} is {t[-1]:.3g} times the planned maximum")
    if (t[:-1] >= 1).any():
        look = int(np.argmax(t >= 1)) + 1
        raise refusal(key, f"look {look} has all the planned information, so no look can follow it")
    return t


def _is_final(plan: Timetable, observed: Observed, t: Floats) -> bool:
    if observed.final is None:
        return _seems_final(plan, t)
    if t[-1] >= 1 and not observed.final:
        raise refusal("observed.final", "a look with all the planned information must be the last")
    return observed.final


def _seems_final(plan: Timetable, t: Floats) -> bool:
    """A look that falls short is the last if it is near the end, and no other is planned."""
    if len(t) < plan.looks:
        return bool(t[-1] >= 1)
    if len(t) > plan.looks:
        return bool(t[-1] > 0.95)
    before_last, last = np.append(0.0, plan.expected)[-2:]
    return bool(t[-1] >= 1 or t[-1] > (before_last + min(last, 1)) / 2)


def is_on_plan(plan: Timetable, t: Floats, ends: bool) -> bool:
    looks = plan.looks
    if len(t) > looks or ends != (len(t) == looks):
        return False
    stated, rounded = plan.stated[: len(t)], plan.rounded[: len(t)]
    return bool((np.minimum(np.abs(t - stated), np.abs(t - rounded)) <= _ON_PLAN).all())


def interims_to_come(plan: Timetable, t: Floats) -> list[int]:
    """A planned look is taken to have been held once a look falls past halfway to it."""
    planned, now = plan.stated, float(t[-1])
    if plan.rule.classical:
        to_come = (np.arange(len(planned)) >= len(t)) & (planned > now + _ON_PLAN)
    else:
        to_come = (np.append(0.0, planned[:-1]) + planned) / 2 > now
    return [int(look) for look in np.flatnonzero(to_come[:-1])]


def _warnings(plan: Timetable, observed: Observed, t: Floats, ends: bool) -> Iterator[str]:
    classical, looks = plan.rule.classical, plan.looks
    if looks == 1 and len(t) > ends and not plan.rule.efficacy.is_spending_function:
        yield (
            "the design has one look and no spending function, so no other look has a bound;"
            " design.efficacy: spend-obrien-fleming would give them one"
        )
    if ends and len(t) == 1 < looks:
        yield (
            f"observed has only the last of {looks} planned looks, so its bound is that of a trial"
            " with no other; if any was held, list it too"
        )
    if observed.final is None and len(t) >= looks and t[-1] < 1 - _ON_PLAN:
        kind, other = ("the final", "false") if ends else ("an interim", "true")
        yield (
            f"look {len(t)}, at {t[-1]:.1%} of the planned information, is taken as {kind}"
            f" analysis; set observed.final to {other} if it is not"
        )
    if classical and looks > 1 and not is_on_plan(plan, t, ends):
        yield (
            f"{classical.title} bounds hold alpha only at the planned looks, and these differ;"
            f" the spending counterpart, {classical.spending_counterpart}, holds it at any"
        )
