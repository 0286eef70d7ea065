"""The chance of each thing that can happen to several arms, as an integral over control's path."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from workbench.core.numerics import Floats, Integers
from workbench.sequential.crossing import Bounds
from workbench.sequential.shared_control.paths import ControlPaths, Shares
from workbench.sequential.shared_control.walk import Walk, legendre, times_power

_NEGLIGIBLE = 1e-13  # of one path at one look


class Visit(NamedTuple):
    """One arm at one look, if it ran alone. The chances are [bridge, slope]."""

    walk: Walk
    centre: float  # the mean of its score
    present: Floats
    unrejected: Floats  # before this look
    rejects: Floats

    def below(self, score: float, bound: float) -> Floats:
        """The chance that it is unrejected, and dropped or under this score."""
        above = self.rejects if score == bound else self.walk.above(score - self.centre)
        return self.unrejected - above


def visits(paths: ControlPaths, bounds: Bounds, means: Floats) -> Iterator[Visit]:
    walk, roots = Walk.start(paths), np.sqrt(paths.information)
    present = unrejected = np.ones(paths.weights.shape)
    for look, root in enumerate(roots):
        centre = float(means[look] * root)
        low, high = bounds.futility[look] * root - centre, bounds.efficacy[look] * root - centre
        rejects = walk.above(high)
        yield Visit(walk, centre, present, unrejected, rejects)
        if look + 1 < len(roots):
            unrejected = unrejected - rejects
            present, walk = walk.onward(low, high)


@dataclass(frozen=True)
class Chances:
    """Of arms whose z have these means, as [arm, look], and that share the bounds."""

    paths: ControlPaths
    shares: Shares
    bounds: Bounds
    means: Floats
    is_simultaneous: bool  # whether the first rejection ends the trial

    def summed(self, figures: Callable[["Chances"], Sequence[float]]) -> Floats:
        """Any of the figures below, worked out for a part of the paths at a time."""
        parts = (replace(self, paths=each) for each in self.paths.parts())
        return np.asarray(np.sum([figures(each) for each in parts], axis=0))

    def rejected(self, arm: int) -> float:
        return sum(self.paths.mean(at[arm].rejects * self._goes_on(at, arm)) for at in self._looks)

    @property
    def any_rejected(self) -> float:
        last = self._looks[-1]
        return self.paths.mean(1 - _product([each.unrejected - each.rejects for each in last]))

    @property
    def all_rejected(self) -> float:
        if self.is_simultaneous:
            return sum(
                self.paths.mean(_product([each.rejects for each in at])) for at in self._looks
            )
        last = self._looks[-1]
        return self.paths.mean(_product([1 - each.unrejected + each.rejects for each in last]))

    @cached_property
    def first_is_best(self) -> float:
        """It is rejected, with no rejection before, and with the largest z of the arms still in."""
        return sum(self._best_at(look) for look in range(len(self._looks)))

    @property
    def arms_present(self) -> Floats:
        """The chance that each experimental arm comes to each look, as [arm, look]."""
        by_look = [
            [self.paths.mean(each.present * self._goes_on(at, arm)) for arm, each in enumerate(at)]
            for at in self._looks
        ]
        return np.array(by_look).T

    @property
    def control_present(self) -> Floats:
        """The chance that any does."""

        def chance(at: Sequence[Visit]) -> float:
            if not self.is_simultaneous:
                return self.paths.mean(1 - _product([1 - each.present for each in at]))
            all_dropped = _product([each.unrejected - each.present for each in at])
            return self.paths.mean(_product([each.unrejected for each in at]) - all_dropped)

        return np.array([chance(at) for at in self._looks])

    @cached_property
    def _looks(self) -> list[Sequence[Visit]]:
        """Arms that are alike share their recursion."""
        arms = list(zip(self.shares, map(tuple, self.means), strict=True))
        found = {
            (share, means): list(visits(self.paths.seen_with(share), self.bounds, np.array(means)))
            for share, means in set(arms)
        }
        return list(zip(*(found[each] for each in arms), strict=True))

    def _goes_on(self, at: Sequence[Visit], arm: int) -> Floats | float:
        """That no other arm has ended the trial."""
        if not self.is_simultaneous:
            return 1.0
        if id(at[arm]) not in self._others_go_on:
            others = [each.unrejected for index, each in enumerate(at) if index != arm]
            self._others_go_on[id(at[arm])] = _product(others)
        return self._others_go_on[id(at[arm])]

    @cached_property
    def _others_go_on(self) -> dict[int, Floats]:
        """By visit, which arms that are alike share."""
        return {}

    def _best_at(self, look: int) -> float:
        """∫ f(s) Π P(another arm is unrejected, and dropped or below s) ds, above the bound."""
        (first, *others), paths = self._looks[look], self.paths
        bound = self.bounds.efficacy[look] * math.sqrt(paths.information[look])
        low, high = max(bound, first.centre - first.walk.reach), first.centre + first.walk.reach
        if low >= high:
            return 0.0
        sd = min(
            *(each.walk.step_sd(look) for each in (first, *others)),
            math.sqrt(paths.own_variance * paths.information[look]) / 1.3,
        )
        count, half = math.ceil(1.6 * (high - low) / sd) + 6, (high - low) / 2
        scores, weights = low + (legendre(count)[0] + 1) * half, legendre(count)[1] * half
        alike = Counter(map(id, others))
        distinct = {id(each): each for each in others}
        rivals = {key: _Spread.of(each, scores) for key, each in distinct.items()}
        unbeaten = {key: each.below(low, bound) for key, each in distinct.items()}
        own, running, total = _Spread.of(first, scores), _running_integral(count) * half, 0.0
        matters = np.abs(paths.weights) * first.rejects > _NEGLIGIBLE
        for slope in np.flatnonzero(matters.any(axis=0)).tolist():
            bridges = np.flatnonzero(matters[:, slope])
            wins = own.level[bridges]
            for key, each in rivals.items():
                beaten = each.up_to(bridges, slope, running)
                beaten += unbeaten[key][bridges, slope, None]
                wins = times_power(wins, beaten, alike[key])
            by_bridge = paths.weights[bridges, slope] * own.bridge_tilt[bridges, slope]
            total += float(by_bridge @ wins @ (weights * own.tilt[:, slope]))
        return total


class _Spread(NamedTuple):
    """An arm's density at the scores that are integrated over."""

    level: Floats  # [bridge, score], with no slope
    tilt: Floats  # [score, slope]
    bridge_tilt: Floats  # [bridge, slope]

    @classmethod
    def of(cls, visit: Visit, scores: Floats) -> "_Spread":
        walk, points = visit.walk, scores - visit.centre
        within = np.clip(points, -walk.reach, walk.reach)
        level = walk.density(within) * (within == points)
        return cls(level, walk.tilt(within), walk.bridge_tilt)

    def up_to(self, bridges: Integers, slope: int, running: Floats) -> Floats:
        """Its integral from the first score to each."""
        added: Floats = self.level[bridges] @ (self.tilt[:, slope, None] * running)
        added *= self.bridge_tilt[bridges, slope, None]
        return added


@cache
def _running_integral(count: int) -> Floats:
    """Takes values at the Gauss–Legendre nodes to their integral up to each node."""
    nodes, series = legendre(count)[0], np.polynomial.legendre
    coefficients = np.linalg.inv(series.legvander(nodes, count - 1))
    return np.asarray(series.legval(nodes, series.legint(coefficients, lbnd=-1)))


def _product(factors: Sequence[Floats]) -> Floats:
    return np.asarray(math.prod(factors))
