"""Sequential p-values (Liu and Anderson 2008), to which the graph is applied."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.designs.single import timing
from workbench.designs.single.observed import Observed
from workbench.endpoints.plan import Plan
from workbench.numerics import Floats, normal_cdf, root_or_limit
from workbench.sequential.families import Family

_MOST = 4.0  # as a normal quantile: a level that is as good as 1


@dataclass(frozen=True)
class Evidence:
    information: Floats
    z: Floats
    sequential_p: float
    warnings: tuple[str, ...] = ()


def evidence_of(plan: Plan, observed: Observed | None) -> Evidence:
    """The least level at which some look so far crosses its bound, with futility ignored."""
    if observed is None:
        return Evidence(np.zeros(0), np.zeros(0), 1.0)
    t = timing.fractions(plan.timetable, observed)
    is_final = timing.is_final(plan.timetable, observed, t)

    def beyond(quantile: float) -> float:
        rule = replace(plan.boundaries.rule, alpha=normal_cdf(quantile), futility=Family())
        efficacy = replace(plan.boundaries, rule=rule).respend(
            t[None], np.array([len(t) - is_final])
        )[0]
        return float(np.clip((observed.seen - efficacy[0]).max(), -50, 50))

    # No look can cross at a level below its own nominal p-value.
    least = min(max(-float(observed.seen.max()), -12.0), _MOST)
    quantile = least if beyond(least) >= 0 else root_or_limit(beyond, least, 0.5, least, _MOST)
    p = 1.0 if quantile >= _MOST else normal_cdf(quantile)
    return Evidence(
        t, observed.seen, p, tuple(timing.warnings(plan.timetable, observed, t, is_final))
    )
