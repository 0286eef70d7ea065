"""An exact design as the `analytic` and `exact` parts of a result."""

import math
from collections.abc import Sequence
from dataclasses import replace

from workbench.comparison.enumeration import CountLooks, Exact
from workbench.comparison.summary import Analytic, ByLook, analytic_summary
from workbench.counts.bounds import Look
from workbench.counts.plan import ExactPlan, Orientation


def analytic_part(plan: ExactPlan) -> Analytic:
    """As for any comparison, but with each figure from the counts themselves."""
    usual, looks = analytic_summary(plan, like_stata=False), plan.counts.looks

    def effects(counts: Sequence[int | None]) -> ByLook:
        found = [
            plan.side.effect_of(count / look.n)
            if count is not None and 0 <= count <= look.n
            else math.nan
            for count, look in zip(counts, looks, strict=True)
        ]
        return [each if math.isfinite(each) else None for each in found]

    futile = [_futile(look, look is looks[-1] and plan.boundaries.has_futility) for look in looks]
    exact = replace(
        usual.looks,
        efficacy_effect=effects([look.high for look in looks]),
        futility_effect=effects([each[-1] if each else None for each in futile]),
        alpha_spent=plan.alpha_by_look.cumsum().tolist(),
    )
    if plan.boundaries.has_futility:
        exact = replace(exact, beta_spent=plan.alternative.stops.futility.cumsum().tolist())
    if plan.request.rule.sides == 2:
        exact = replace(
            exact,
            efficacy_effect_opposite=effects([look.low for look in looks]),
            futility_effect_opposite=effects([each[0] if each else None for each in futile]),
        )
    return replace(usual, looks=exact)


def exact_part(plan: ExactPlan, chance: float) -> Exact:
    """With `chance` under the alternative, which `simulation.truth` may have changed."""
    looks = count_looks(plan.side, plan.counts.looks, ends=True)
    return Exact.of(plan.alpha, plan.null.stops, plan.counts.stops(chance), looks, False)


def count_looks(side: Orientation, looks: Sequence[Look], ends: bool) -> CountLooks:
    """The bounds in the endpoint's own counts. `ends` says that the last look is the final one."""
    columns: dict[str, list[int | None]] = {}
    for look in looks:
        high = side.turned(look.high, look.n) if look.high <= look.n else None
        low = side.turned(look.low, look.n) if look.low >= 0 else None
        futile = sorted(
            side.turned(each, look.n)
            for each in _ends_of(_futile(look, ends and look is looks[-1]))
        )
        row = {
            "reject_at_least": low if side.is_mirrored else high,
            "reject_at_most": high if side.is_mirrored else low,
            "futility_from": futile[0] if futile else None,
            "futility_to": futile[-1] if futile else None,
        }
        for key, count in row.items():
            columns.setdefault(key, []).append(count)
    return CountLooks([look.n for look in looks], **columns)


def _futile(look: Look, is_final: bool) -> range:
    return range(look.low + 1, look.high) if is_final else look.futile


def _ends_of(counts: range) -> list[int]:
    return [counts[0], counts[-1]] if counts else []
