"""A running exact trial: its counts at the sizes reached, and exact inference after a stop."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from workbench.comparison.enumeration import CountLooks
from workbench.comparison.monitoring import timing
from workbench.comparison.monitoring.judging import Adjusted, Ahead, Crossings, Monitoring, Outlook
from workbench.comparison.monitoring.observed import Observed, Reached
from workbench.comparison.monitoring.repeated import nominal_p
from workbench.comparison.summary import BoundColumns
from workbench.contracts.description import Estimate
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import root_or_limit
from workbench.counts.bounds import CountBounds, Look, exact_z
from workbench.counts.plan import ExactPlan, z_bounds
from workbench.counts.repeated import repeated_limits
from workbench.counts.spending import Limit, Spender
from workbench.counts.summary import count_looks
from workbench.keys import values
from workbench.keys.section import Numbers, read_by
from workbench.report.formats import series
from workbench.sequential.binomial import advance
from workbench.sequential.families import Kind
from workbench.sequential.inference import Belief, predictive_power


def _counts(value: object) -> list[float]:
    each = values.Within(at_least=0, whole=True)
    return [each(item) for item in values.items(value, limits.LOOKS)]


class ObservedCounts(Reached):
    """A running trial, look by look."""

    elsewhere: ClassVar = {"z": "an exact test takes count in its place"}

    count: Annotated[list[float], read_by(_counts, Numbers)] = Field(
        description="For an exact test: the responders or vaccine cases so far, at each look"
    )

    def observed(self) -> Observed:
        return self._with("count", self.count)


@dataclass(frozen=True, kw_only=True)
class CountMonitoring(Monitoring):
    count: Sequence[int]
    looks: CountLooks


def monitor(plan: ExactPlan, observed: Observed) -> CountMonitoring:
    rule, side = plan.request.rule, plan.side
    sizes, own_counts = _checked(plan, observed)
    t, is_final, warnings = timing.timing_of(plan.timetable, observed)
    to_come = [] if is_final else _sizes_ahead(plan, sizes)
    unlisted = _passed_unlisted(plan, sizes) if is_final else []
    every_look = list(_respent(plan, unlisted + sizes + to_come).looks)
    looks = every_look[len(unlisted) :]
    counts = [side.turned(count, n) for count, n in zip(own_counts, sizes, strict=True)]
    met = list(zip(looks, counts, strict=False))
    crossed = Crossings(
        [not at.low < x < at.high for at, x in met], [x in at.futile for at, x in met]
    )
    look, decision = crossed.decision(is_final, rule.binding)
    outlook, adjusted = Outlook(), None
    if decision in ("continue", "futility"):
        outlook = _outlook(plan, looks[look + 1 :], sizes[look], counts[look], observed.belief)
    if look + 1 < len(sizes):
        outlook = replace(outlook, ahead=Ahead())
    if decision != "continue":
        adjusted = _adjusted(plan, every_look[: len(unlisted) + look + 1], counts[look])
    taken = looks[: len(sizes)]
    bounds = z_bounds(taken, side.null, rule.sides, ends=is_final)
    seen = list(zip(counts, sizes, strict=True))
    z = np.array([plan.lean * exact_z(n, side.null, rule.sides)[count] for count, n in seen])
    return CountMonitoring(
        information=t.tolist(),
        z=z.tolist(),
        nominal_p=nominal_p(z, rule.sides),
        repeated=repeated_limits(plan, seen, bounds.efficacy),
        bounds=BoundColumns.of(bounds, plan.boundaries.has_futility),
        effect=[side.effect_of(count / n) for count, n in seen],
        look=look + 1,
        decision=decision,
        outlook=outlook,
        adjusted=adjusted,
        count=own_counts,
        looks=count_looks(side, taken, ends=is_final),
        warnings=(
            *([_taken_as_passed(unlisted)] if unlisted else warnings),
            *crossed.warnings(look),
        ),
    )


def _checked(plan: ExactPlan, observed: Observed) -> tuple[list[int], list[int]]:
    key, unit = f"observed.{observed.unit}", plan.model.unit
    if observed.unit != unit:
        raise refusal(key, f"an exact test needs the size itself; give observed.{unit}")
    if not all(float(each).is_integer() for each in observed.reached):
        raise refusal(key, "must be whole numbers")
    added, gained = np.diff(observed.reached, prepend=0), np.diff(observed.seen, prepend=0)
    for look in np.flatnonzero((gained < 0) | (gained > added)):
        message = f"is the count so far, and cannot change by {gained[look]:g} at look {look + 1}"
        raise refusal("observed.count", f"{message}, which adds {added[look]:g}")
    return [int(each) for each in observed.reached], [int(each) for each in observed.seen]


def _passed_unlisted(plan: ExactPlan, sizes: list[int]) -> list[int]:
    """The looks before a final total, where they bind and can only stop the trial, as Simon's do.

    A trial that reached its end has passed them, and its last bound counts on that.
    """
    interims = plan.counts.looks[:-1]
    can_reject = any(look.high <= look.n or look.low >= 0 for look in interims)
    is_total = len(sizes) == 1 and all(look.n < sizes[0] for look in interims)
    if is_total and plan.request.rule.binding and not can_reject:
        return [look.n for look in interims if look.futile]
    return []


def _taken_as_passed(sizes: list[int]) -> str:
    return (
        f"observed has only the final total, so the trial is taken to have passed its binding"
        f" futility bound at {series([str(each) for each in sizes])}; list every look to check that"
    )


def _sizes_ahead(plan: ExactPlan, sizes: list[int]) -> list[int]:
    planned = [look.n for look in plan.counts.looks]
    to_come = timing.interims_to_come(plan.timetable, np.array(sizes) / planned[-1])
    return [planned[look] for look in to_come if planned[look] > sizes[-1]] + [planned[-1]]


def _respent(plan: ExactPlan, sizes: list[int]) -> CountBounds:
    """A look at its planned size has its planned limit; another, that of the share reached."""
    rule, side, planned = plan.request.rule, plan.side, [look.n for look in plan.counts.looks]
    efficacy = plan.limits.efficacy(planned, side.is_mirrored)
    futility = plan.limits.futility(planned, side.is_mirrored)
    tail, beta = rule.alpha / rule.sides, 1 - plan.limits.power
    spent = np.cumsum(plan.alpha_by_look) / rule.sides

    def nearest(n: int) -> int:
        return int(np.argmin(np.abs(np.array(planned[:-1]) - n)))

    def to_reject(n: int) -> Limit:
        if rule.efficacy.is_spending_function:
            return Limit(spent=float(rule.efficacy.spent(tail, np.array([n / planned[-1]]))[0]))
        if rule.efficacy.kind in (Kind.GIVEN, Kind.NONE) and rule.efficacy.name != "count":
            return efficacy[nearest(n)]
        # Other bounds have no spending function, so what they spend at the planned sizes stands in.
        so_far = [
            own if each.spent is None else each.spent
            for each, own in zip(efficacy, spent, strict=True)
        ]
        return Limit(spent=float(np.interp(n, [0, *planned], [0, *so_far])))

    def to_stop(n: int) -> Limit:
        if rule.futility.is_spending_function:
            return Limit(spent=float(rule.futility.spent(beta, np.array([n / planned[-1]]))[0]))
        if rule.futility.kind is Kind.SPENDING:
            so_far = [each.spent or 0.0 for each in futility[:-1]]
            return Limit(spent=float(np.interp(n, [0, *planned], [0, *so_far, beta])))
        own = futility[nearest(n)]
        if own.count is None:
            return own
        return Limit(count=_as_unlikely(own.count, planned[nearest(n)], n, side.null))

    def interim(n: int) -> tuple[Limit, Limit]:
        if n in planned[:-1]:
            return efficacy[planned.index(n)], futility[planned.index(n)]
        if len(planned) > 1:
            return to_reject(n), to_stop(n)
        return to_reject(n) if rule.efficacy.is_spending_function else Limit(), Limit()

    is_off_count = efficacy[-1].count is not None and sizes[-1] != planned[-1]
    last = Limit(spent=float(spent[-1])) if is_off_count else efficacy[-1]
    spender = Spender(side.null, side.chance(plan.effect), rule.sides, rule.binding)
    limits = [*map(interim, sizes[:-1]), (last, Limit())]
    return spender.spend(sizes, *zip(*limits, strict=True)).bounds


def _as_unlikely(count: int, planned: int, n: int, null: float) -> int:
    """The largest count of n that is as far into the lower tail as this one of the planned size."""
    tail = advance(np.ones(1), planned, null)[: count + 1].sum()
    return int(np.searchsorted(np.cumsum(advance(np.ones(1), n, null)), tail, side="right")) - 1


def _outlook(
    plan: ExactPlan, ahead: list[Look], n: int, count: int, belief: Belief | None
) -> Outlook:
    rule, now = plan.request.rule, np.zeros(n + 1)
    now[count] = 1.0

    def power_at(chance: float) -> float:
        return min(float(CountBounds(ahead).stops(chance, rule.binding, now).above.sum()), 1.0)

    bounds = z_bounds(ahead, plan.side.null, rule.sides)
    columns = BoundColumns.of(bounds, plan.boundaries.has_futility)
    information = [look.n / plan.sizes.most for look in ahead]
    chances, weights = (np.arange(4000) + 0.5) / 4000, np.ones(4000)
    if belief:
        chances, weights = (plan.side.null + belief.points).clip(1e-12, 1 - 1e-12), belief.weights
    log_likelihood = count * np.log(chances) + (n - count) * np.log1p(-chances)
    return Outlook(
        power_at(plan.side.chance(plan.effect)),
        power_at(count / n),
        predictive_power(power_at, Belief(chances, weights), log_likelihood),
        Ahead(information, columns.efficacy, columns.futility),
    )


def _adjusted(plan: ExactPlan, looks: list[Look], count: int) -> Adjusted:
    """By the stage-wise ordering, the observed count in each tail (Jennison and Turnbull 1983).

    The limits put alpha/sides in one tail, and the estimate makes the two equal.
    """
    rule, side, (*earlier, last) = plan.request.rule, plan.side, looks
    tail = rule.alpha / rule.sides
    # With two sides, an earlier stop in the inner wedge is less extreme than this count.
    is_low = rule.sides == 2 and count < side.null * last.n

    def tails(chance: float) -> tuple[float, float]:
        """The chances of an outcome at least as high, and at least as low."""
        split = Look(last.n, count + 1, count - 1, range(0))
        stops = CountBounds([*earlier, split]).stops(chance, rule.binding)
        same, futile = stops.futility[-1], stops.futility[:-1].sum()
        higher, lower = stops.above.sum() + same, stops.below.sum() + same
        return (higher + futile, lower) if is_low else (higher, lower + futile)

    def effect_where(excess: Callable[[float, float], float]) -> float | None:
        chance = root_or_limit(lambda each: excess(*tails(each)), count / last.n, 0.05, 0.0, 1.0)
        effect = side.effect_of(chance)
        return effect if math.isfinite(effect) else None

    least = effect_where(lambda higher, lower: higher - tail)
    most = effect_where(lambda higher, lower: tail - lower)
    limits = (least, most) if side.direction == "upper" else (most, least)
    higher, lower = tails(side.null)
    # Stops in an inner wedge have no order beside a count that does not reject.
    is_unordered = rule.sides == 2 and rule.binding and any(each.futile for each in earlier)
    has_estimate = not (is_unordered and last.low < count < last.high)
    estimate = effect_where(lambda higher, lower: higher - lower) if has_estimate else None
    return Adjusted(
        p=min(rule.sides * (lower if is_low else higher), 1.0),
        estimate=Estimate(estimate, *limits),
        level=1 - 2 * tail,
    )
