"""Sequential p-values (Liu and Anderson 2008), to which the graph is applied."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.comparison.monitoring import timing
from workbench.comparison.monitoring.judging import crossings
from workbench.comparison.monitoring.observed import Observed
from workbench.contracts.plan import Plan
from workbench.core.numerics import Floats, Integers, normal_cdf, root_or_limit
from workbench.sequential.crossing import Bounds

_MOST = 4.0  # as a normal quantile: a level that is as good as 1


@dataclass(frozen=True)
class Evidence:
    information: Floats
    z: Floats
    futility: Floats  # at the information reached
    sequential_p: float
    unless_rejected: str  # the decision: continue, futility or accept
    warnings: tuple[str, ...] = ()
    is_of_harm: bool = False  # if that side has the smaller sequential p-value


def evidence_of(plan: Plan, observed: Observed | None) -> Evidence:
    """The least level at which some look so far crosses its bound, with futility ignored."""
    if observed is None:
        return Evidence(np.zeros(0), np.zeros(0), np.zeros(0), 1.0, "continue")
    if observed.in_hand:
        observed = replace(observed, seen=plan.with_figures(observed.in_hand)[1])
    t, is_final, warnings = timing.timing_of(plan.timetable, observed)

    final = np.array([len(t) - is_final])

    sides = plan.request.rule.sides
    by_side = [
        _least_level(plan, t, final, sign * plan.lean * observed.seen) for sign in (1, -1)[:sides]
    ]
    p = min(by_side)
    futility = plan.boundaries.respend(t[None], final)[1][0]
    if is_final:
        futility[-1] = -np.inf
    crossed = crossings(Bounds(np.full(len(t), np.inf), futility, sides), observed.seen)
    look, decision = crossed.decision(is_final, binding=False)
    warnings = (*warnings, *crossed.warnings(look))
    return Evidence(t, observed.seen, futility, p, decision, warnings, is_of_harm=p < by_side[0])


def _least_level(plan: Plan, t: Floats, final: Integers, z: Floats) -> float:
    def beyond(quantile: float) -> float:
        efficacy = plan.boundaries.at_level(normal_cdf(quantile)).respend(t[None], final)[0]
        return float(np.clip((z - efficacy[0]).max(), -50, 50))

    # No look can cross at a level below its own nominal p-value.
    least = min(max(-float(z.max()), -12.0), _MOST)
    quantile = least if beyond(least) >= 0 else root_or_limit(beyond, least, 0.5, least, _MOST)
    return 1.0 if quantile >= _MOST else normal_cdf(quantile)
