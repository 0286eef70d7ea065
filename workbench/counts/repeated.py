"""Repeated confidence intervals for a binomial count."""

import math
from collections.abc import Sequence

from workbench.comparison.monitoring.repeated import Repeated, level_with
from workbench.contracts.description import Estimate
from workbench.core.numerics import Floats, normal_cdf
from workbench.counts.plan import ExactPlan


def repeated_limits(plan: ExactPlan, seen: Sequence[tuple[int, int]], efficacy: Floats) -> Repeated:
    """Clopper and Pearson's limits for each count of n, with the bound's p-value in each tail."""
    from scipy.special import betaincinv

    side, rule, found = plan.side, plan.request.rule, []

    def effect(chance: float) -> float | None:
        value = side.effect_of(chance)
        return value if math.isfinite(value) else None

    for (count, n), bound in zip(seen, efficacy, strict=True):
        tail = normal_cdf(-bound)
        least = effect(float(betaincinv(count, n - count + 1, tail)) if count else 0.0)
        most = effect(1 - float(betaincinv(n - count, count + 1, tail)) if count < n else 1.0)
        limits = (least, most) if side.direction == "upper" else (most, least)
        found.append(Estimate(effect(count / n), *limits))
    ignoring = plan.counts.stops(side.null, False).efficacy.sum()
    level = level_with(max(rule.alpha, float(ignoring)) / rule.sides)
    return Repeated.of(found, [math.isfinite(each) for each in efficacy], level)
