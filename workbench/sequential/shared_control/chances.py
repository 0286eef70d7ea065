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

_NEGLIGIBLE = 1e-11  # of one path at one look


@dataclass(frozen=True, eq=False)
class Visit:
    """One arm at one look, if it ran alone, or all that are alike. Chances are [bridge, slope]."""

    walk: Walk
    centre: float  # the mean of its score
    present: Floats
    unrejected: Floats  # before this look
    rejects: Floats
    stays_unrejected: Floats  # after this look

    @property
    def highest(self) -> float:
        return self.centre + self.walk.span[1]

    def below(self, score: float, bound: float) -> Floats:
        """The chance that it is unrejected, and dropped or under this score."""
        if score == bound:
            return self.stays_unrejected
        return self.unrejected - self.walk.above(score - self.centre)


def visits(paths: ControlPaths, bounds: Bounds, means: Floats) -> Iterator[Visit]:
    walk, roots = Walk.start(paths), np.sqrt(paths.information)
    present = unrejected = np.ones(paths.weights.shape)
    for look, root in enumerate(roots):
        centre = float(means[look] * root)
        low, high = bounds.futility[look] * root - centre, bounds.efficacy[look] * root - centre
        rejects = walk.above(high)
        before, unrejected = unrejected, unrejected - rejects
        yield Visit(walk, centre, present, before, rejects, unrejected)
        if look + 1 < len(roots):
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
        return float(self._rejections[arm].sum())

    @cached_property
    def _rejections(self) -> Floats:
        return self._by_arm(lambda each: each.rejects)

    @property
    def any_rejected(self) -> float:
        last = self._looks[-1]
        return self.paths.mean(1 - _product(last, lambda each: each.stays_unrejected))

    @property
    def all_rejected(self) -> float:
        if self.is_simultaneous:
            return sum(
                self.paths.mean(_product(at, lambda each: each.rejects)) for at in self._looks
            )
        last = self._looks[-1]
        return self.paths.mean(_product(last, lambda each: 1 - each.stays_unrejected))

    @cached_property
    def first_is_best(self) -> float:
        """It is rejected, with no rejection before, and with the largest z of the arms still in."""
        return sum(self._best_at(look) for look in range(len(self._looks)))

    @property
    def arms_present(self) -> Floats:
        """The chance that each experimental arm comes to each look, as [arm, look]."""
        return self._by_arm(lambda each: each.present)

    @property
    def control_present(self) -> Floats:
        """The chance that any does."""

        def chance(at: Sequence[Visit]) -> float:
            if not self.is_simultaneous:
                return self.paths.mean(1 - _product(at, lambda each: 1 - each.present))
            all_dropped = _product(at, lambda each: each.unrejected - each.present)
            return self.paths.mean(_product(at, _unrejected) - all_dropped)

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

    def _by_arm(self, chance: Callable[[Visit], Floats]) -> Floats:
        """As [arm, look], while no other arm has ended the trial."""
        found = {each: self.paths.mean(chance(each) * on) for each, on in self._goes_on.items()}
        return np.array([[found[each] for each in at] for at in self._looks]).T

    @cached_property
    def _goes_on(self) -> dict[Visit, Floats | float]:
        return {
            visit: _product([*at[:arm], *at[arm + 1 :]], _unrejected)
            if self.is_simultaneous
            else 1.0
            for at in self._looks
            for visit, arm in {each: arm for arm, each in enumerate(at)}.items()
        }

    def _best_at(self, look: int) -> float:
        """Its chance of a rejection with none before, less that of another arm's beating it."""
        first, *others = self._looks[look]
        unrejected = _product(others, _unrejected)
        return self.paths.mean(first.rejects * unrejected) - self._beaten_at(look, unrejected)

    def _beaten_at(self, look: int, unrejected: Floats) -> float:
        """∫ f(s) P(no other arm was rejected before, and one is above s) ds, above the bound.

        That needs two arms above the bound at once, so few paths and few scores matter.
        """
        (first, *others), paths = self._looks[look], self.paths
        bound = self.bounds.efficacy[look] * math.sqrt(paths.information[look])
        low = max(bound, first.centre + first.walk.span[0])
        high = min(first.highest, max((each.highest for each in others), default=-math.inf))
        if low >= high:
            return 0.0
        sd = min(
            *(each.walk.step_sd(look) for each in (first, *others)),
            math.sqrt(paths.own_variance * paths.information[look]) / 1.3,
        )
        count, half = math.ceil(1.6 * (high - low) / sd) + 6, (high - low) / 2
        scores, weights = low + (legendre(count)[0] + 1) * half, legendre(count)[1] * half
        alike = Counter(others).items()
        rivals = [(_Spread.of(each, scores), each.below(low, bound), arms) for each, arms in alike]
        contested = sum(arms * each.rejects for each, arms in alike)
        matters = np.abs(paths.weights) * first.rejects * np.minimum(contested, 1) > _NEGLIGIBLE
        own, running, total = _Spread.of(first, scores), _running_integral(count) * half, 0.0
        for slope in np.flatnonzero(matters.any(axis=0)).tolist():
            bridges = np.flatnonzero(matters[:, slope])
            wins = level = own.level.take(bridges, axis=1)
            for spread, below, arms in rivals:
                beaten = spread.up_to(bridges, slope, running)
                beaten += below[bridges, slope]
                wins = times_power(wins, beaten, arms)
            by_score = weights * own.tilt[:, slope]
            losses = by_score @ level * unrejected[bridges, slope] - by_score @ wins
            total += float(paths.weights[bridges, slope] * own.bridge_tilt[bridges, slope] @ losses)
        return total


class _Spread(NamedTuple):
    """An arm's density at the scores that are integrated over."""

    level: Floats  # [score, bridge], with no slope
    tilt: Floats  # [score, slope]
    bridge_tilt: Floats  # [bridge, slope]

    @classmethod
    def of(cls, visit: Visit, scores: Floats) -> "_Spread":
        walk, points = visit.walk, scores - visit.centre
        within = np.clip(points, *walk.span)
        level = walk.density(within) * (within == points)
        return cls(level.T.copy(), walk.tilt(within), walk.bridge_tilt)

    def up_to(self, bridges: Integers, slope: int, running: Floats) -> Floats:
        """Its integral from the first score to each."""
        added: Floats = (running.T * self.tilt[:, slope]) @ self.level.take(bridges, axis=1)
        added *= self.bridge_tilt[bridges, slope]
        return added


@cache
def _running_integral(count: int) -> Floats:
    """Takes values at the Gauss–Legendre nodes to their integral up to each node."""
    nodes, series = legendre(count)[0], np.polynomial.legendre
    coefficients = np.linalg.inv(series.legvander(nodes, count - 1))
    return np.asarray(series.legval(nodes, series.legint(coefficients, lbnd=-1)))


def _product(arms: Sequence[Visit], chance: Callable[[Visit], Floats]) -> Floats:
    product = np.ones(())
    for visit, count in Counter(arms).items():
        product = times_power(product, chance(visit), count)
    return product


def _unrejected(visit: Visit) -> Floats:
    return visit.unrejected
