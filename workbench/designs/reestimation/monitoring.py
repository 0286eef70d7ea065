"""A running adaptive trial: its zone and new size at the last interim look, and its final test."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from workbench.comparison.monitoring import timing
from workbench.comparison.monitoring.judging import Adjusted, Monitoring, Outlook, Path, judge
from workbench.comparison.monitoring.observed import Observed
from workbench.contracts.description import Estimate
from workbench.contracts.growth import increment
from workbench.core.errors import refusal
from workbench.core.numerics import Floats
from workbench.core.plain import count, optional
from workbench.designs.reestimation.plan import AdaptivePlan
from workbench.designs.reestimation.zone import ZONES, Adaptation

_SAME_SIZE = 0.01  # of the planned maximum


@dataclass(frozen=True, kw_only=True)
class AdaptiveMonitoring(Monitoring):
    """Its own figures come with the last interim look."""

    zone: str | None = optional()
    next_n: float | None = optional()
    next_events: float | None = optional()
    conditional_power_next: float | None = optional()  # under the trend, at that size
    z_tested: float | None = optional()  # at the last look


def monitor(plan: AdaptivePlan, observed: Observed) -> AdaptiveMonitoring:
    """Every look has its planned bound, and the stages their planned weights."""
    looks, z = plan.planned.boundaries.looks, observed.seen
    t = _fractions(plan, observed)
    is_final, tested = len(t) == looks, z.copy()
    rule = replace(plan.adaptation, reached=float(t[min(len(t), looks - 1) - 1]))
    if is_final and rule.is_weighted:
        tested[-1] = rule.weighted(z[-2], increment(z, t))
    as_planned = plan.planned.null.information[: len(t)]
    bounds = plan.planned.boundaries.bounds
    path, ahead = (
        Path(t, z, tested, as_planned, observed.belief),
        plan.planned.null.information[len(t) :],
    )
    usual = judge(plan.planned, path, is_final, bounds, lambda _: (ahead, bounds.after(len(t))))
    warnings = (*usual.warnings, *_off_plan(plan, t))
    found = AdaptiveMonitoring(**vars(replace(usual, warnings=warnings)))
    is_futile = usual.decision == "futility" and plan.planned.request.rule.binding
    has_ended = usual.decision == "reject" or is_futile
    if usual.look < looks - 1 or (usual.look == looks - 1 and has_ended):
        return found

    z1, planned = z[looks - 2 : looks - 1], sum(plan.growing.planned)
    size = float(plan.growing.size_at(rule.size(z1))[0])
    found = replace(
        found, zone=ZONES[rule.zone(z1)[0]], **{f"next_{plan.planned.size_unit}": count(size)}
    )
    if not is_final:
        power = float(rule.conditional_power(z1, size / planned)[0])
        outlook = _outlook(plan, rule, usual.outlook, z1)
        return replace(found, outlook=outlook, conditional_power_next=power)
    if size > planned or t[-1] > 1 + _SAME_SIZE:
        lower, upper = ([*each[:-1], None] for each in (usual.repeated.lower, usual.repeated.upper))
        repeated = replace(usual.repeated, lower=lower, upper=upper)
        found = replace(found, adjusted=_after_increase(usual.adjusted, rule), repeated=repeated)
    if abs(t[-1] - size / planned) > _SAME_SIZE:
        keeps = "keeps alpha all the same" if rule.is_weighted else "may then not keep alpha"
        found_size = f"the last look has {t[-1] * planned:g}, but the rule gave {size:g}"
        warnings += (f"{found_size}; the test {keeps}",)
    return replace(found, z_tested=float(tested[-1]), warnings=warnings)


def _fractions(plan: AdaptivePlan, observed: Observed) -> Floats:
    looks, taken = plan.planned.boundaries.looks, len(observed.seen)
    keeps = f"a trial with re-estimation keeps its {looks} planned looks"
    if taken > looks:
        raise refusal("observed.z", f"has {taken} values, but {keeps}")
    if observed.final not in (None, taken == looks):
        raise refusal("observed.final", f"contradicts the number of looks: {keeps}")
    t = timing.fractions(plan.planned.timetable, observed, may_grow_by=plan.adaptation.most)
    if taken < looks and t[-1] >= 1:
        message = f"look {taken} has all the planned information, but {keeps}"
        raise refusal(f"observed.{observed.unit}", message)
    return t


def _off_plan(plan: AdaptivePlan, t: Floats) -> Iterator[str]:
    interims = t[: plan.planned.boundaries.looks - 1]
    if not timing.is_on_plan(plan.planned.timetable, interims, ends=False):
        yield (
            "the interim looks differ from those planned; the bounds and the weights stay as"
            " planned, which holds alpha exactly only for the weighted test with one interim look"
        )


def _outlook(plan: AdaptivePlan, rule: Adaptation, usual: Outlook, z1: Floats) -> Outlook:
    """At the planned size, with what is really left of it."""
    means, t = plan.alternative.means, plan.alternative.information[-2]
    gain = (means[-1] - np.sqrt(t) * means[-2]) / (1 - t) * np.sqrt(1 - rule.reached)
    return replace(
        usual,
        conditional_power=float(ndtr(gain - rule.needed(z1, 1.0))[0]),
        conditional_power_trend=float(rule.conditional_power(z1)[0]),
    )


def _after_increase(adjusted: Adjusted | None, rule: Adaptation) -> Adjusted:
    """The weighted statistic has its planned null distribution, so its p-value stands."""
    assert adjusted
    p = adjusted.p if rule.is_weighted else None
    return replace(adjusted, p=p, estimate=Estimate(None, None, None))
