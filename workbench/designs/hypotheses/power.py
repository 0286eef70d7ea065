"""The chance of rejecting several hypotheses whose statistics all have one correlation.

They are then independent given a factor that they share, so each figure is a mean over it.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.contracts.prospect import Prospect
from workbench.core import limits
from workbench.core.errors import passing_over_refusals
from workbench.core.numerics import Floats, probit
from workbench.designs.hypotheses.graph import Graph
from workbench.sequential.crossing import Bounds
from workbench.sequential.shared_control.chances import visits
from workbench.sequential.shared_control.paths import LARGEST_SHARE, ControlPaths

Chances = NDArray[Any]  # at each value of the factor, which is imaginary for a negative correlation
_MOST_CHANCES = 20_000_000


@dataclass(frozen=True)
class Factor:
    weights: Floats
    rejects: Callable[[Prospect], Chances]  # for benefit

    @classmethod
    def of(cls, correlation: float, tests: Sequence[Prospect]) -> "Factor | None":
        """None if these have looks that the integral cannot take."""
        if not correlation or all(len(each.forecast.information) == 1 for each in tests):
            weights, given = _at_one_look(correlation, len(tests))
            return cls(weights, lambda test: given(test.benefit))
        t = _all_looks(tests)
        if t is not None and 0 < correlation <= LARGEST_SHARE:
            with passing_over_refusals():
                paths = ControlPaths.of(t, (correlation,) * len(tests))
                return cls(paths.weights.ravel(), partial(_along, paths))
        return None

    def all_rejected(self, tests: Sequence[Prospect]) -> float:
        return _mean(self.weights, [self.rejects(each) for each in tests])

    def any_rejected(self, tests: Sequence[Prospect]) -> float:
        return 1 - _mean(self.weights, [1 - self.rejects(each) for each in tests])


def together(correlation: float, powers: Sequence[float]) -> float:
    """The chance that tests of one look with these powers all reject."""
    weights, given = _at_one_look(correlation, len(powers))
    return _mean(weights, [given(each) for each in powers])


def _mean(weights: Floats, chances: Sequence[Chances]) -> float:
    return float(np.clip((weights * np.prod(chances, axis=0)).sum().real, 0.0, 1.0))


def _at_one_look(correlation: float, tests: int) -> tuple[Floats, Callable[[float], Chances]]:
    """The trapezoid rule over u, for Φ((Φ⁻¹(power) + √ρ·u)/√(1 − ρ)) (Steck and Owen 1962)."""
    if not correlation:
        return np.ones(1), lambda power: np.array([power])
    from scipy.special import ndtr

    # At the ends of its range the integrand is a step, or never dies away.
    rho = min(max(correlation, -0.97 / max(tests - 1, 1)), 1 - 1e-6)
    growth = max(-rho, 0) * tests / (1 - rho)
    step = 0.6 / math.sqrt(1 + tests * abs(rho) / (1 - rho))
    reach = min(7 / math.sqrt(1 - growth), 36)
    u = step * np.arange(-(reach // step), reach // step + 1)
    weights, loading = np.exp(-(u**2) / 2), np.emath.sqrt(rho)
    return weights / weights.sum(), lambda power: ndtr(
        (probit(power) + loading * u) / math.sqrt(1 - rho)
    )


def _all_looks(tests: Sequence[Prospect]) -> Floats | None:
    """Looks of different hypotheses that are very close count as one."""
    own = [each.forecast.information for each in tests]
    kept = [1.0]
    for fraction in np.unique(np.concatenate(own))[::-1].tolist():
        if kept[-1] - fraction >= limits.ARM_LOOK_GAP:
            kept.append(fraction)
    t = np.array(kept[::-1])
    stay_apart = all(len(set(_nearest(t, each).tolist())) == len(each) for each in own)
    return t if stay_apart and len(t) <= limits.ARM_LOOKS and t[0] >= limits.ARM_LOOK_GAP else None


def _nearest(t: Floats, fractions: Floats) -> NDArray[Any]:
    return np.asarray(np.abs(t - fractions[:, None]).argmin(axis=1))


def _along(paths: ControlPaths, test: Prospect) -> Chances:
    """The factor is then a Brownian motion, as a control arm is to the arms that share it."""
    forecast, looks = test.forecast, len(paths.information)
    efficacy, futility, means = np.full(looks, np.inf), np.full(looks, -np.inf), np.zeros(looks)
    own = _nearest(paths.information, forecast.information)
    efficacy[own], futility[own] = forecast.bounds.efficacy, forecast.bounds.futility
    means[own] = forecast.means
    by_look = [each.rejects for each in visits(paths, Bounds(efficacy, futility, 1), means)]
    return np.asarray(np.sum(by_look, axis=0).ravel())


def strategy_powers(
    graph: Graph, weights: Floats, rejects: Callable[[int, float], Chances]
) -> Floats | None:
    """Of each hypothesis. `rejects` is for one of them, by its place, at a positive level.

    Just the set T is rejected if its members reject among themselves, with the chance f(T), and
    each other one fails at the level that it then holds. Within any set these chances add to 1,
    which gives f of that set from those of its subsets. None if the sets are too many.
    """
    sets, never = np.array(sorted(graph.by_rejected)), np.zeros(len(weights))
    if len(sets) * len(graph.levels) * len(weights) > _MOST_CHANCES:
        return None
    is_member = (sets[:, None] >> np.arange(len(graph.levels)) & 1).astype(bool)
    fails = 1 - np.array(
        [
            [rejects(place, level) if level else never for place, level in enumerate(levels)]
            for levels in (graph.by_rejected[each] for each in sets.tolist())
        ]
    )
    fails[is_member] = 1.0
    among_themselves = np.zeros((len(sets), len(weights)), fails.dtype)
    for index, members in enumerate(is_member):
        subsets = np.flatnonzero(sets[:index] & ~sets[index] == 0)
        rest_fail = fails[np.ix_(subsets, members)].prod(axis=1)
        among_themselves[index] = 1 - (among_themselves[subsets] * rest_fail).sum(axis=0)
    by_set = (among_themselves * fails.prod(axis=1) * weights).sum(axis=1).real
    return np.asarray(np.clip(by_set @ is_member, 0.0, 1.0))
