"""Bounds that hold the familywise error of several arms: Dunnett's (1955) test, in sequence."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from workbench.core.errors import refusal
from workbench.core.numerics import Floats, critical_value, probit, root_or_limit
from workbench.sequential.crossing import Bounds
from workbench.sequential.families import Kind
from workbench.sequential.shared_control.paths import ControlPaths, Shares, refined_root
from workbench.sequential.shared_control.walk import Walk, times_power
from workbench.sequential.solve import Rule, overspent, require_open


@dataclass(frozen=True)
class FamilywiseError:
    """Of one-sided tests of several arms, none of which works."""

    information: Floats
    shares: Shares

    def by_look(self, bounds: Bounds, is_rough: bool = False) -> Floats:
        """The chance that the first rejection comes at each look."""
        return self._walked(bounds, np.zeros(0), is_rough)[1]

    def spend(self, bounds: Bounds, cumulative: Floats) -> Floats:
        """The efficacy bounds, where each that is NaN brings the error up to `cumulative`."""
        return self._walked(bounds, cumulative, is_rough=False)[0]

    @cached_property
    def _fine(self) -> ControlPaths:
        return ControlPaths.of(self.information, self.shares)

    @cached_property
    def _rough(self) -> ControlPaths:
        return ControlPaths.of(self.information, self.shares, is_rough=True)

    def _walked(self, bounds: Bounds, cumulative: Floats, is_rough: bool) -> tuple[Floats, Floats]:
        efficacy, errors = bounds.efficacy.copy(), np.zeros(len(self.information))
        paths = self._rough if is_rough or len(self.shares) == 1 else self._fine
        groups = [
            _Alike(count, Walk.start(paths.seen_with(share)), np.ones(paths.weights.shape))
            for share, count in Counter(self.shares).items()
        ]
        for look, root in enumerate(np.sqrt(paths.information)):
            coming = _Look(groups, Bounds(efficacy[:look], bounds.futility[:look], 1))
            if math.isnan(efficacy[look]):
                efficacy[look] = coming.bound_for(cumulative[look] - errors.sum())
            errors[look] = coming.error(efficacy[look])
            if look + 1 < len(errors):
                low, high = bounds.futility[look] * root, efficacy[look] * root
                groups = [each.onward(low, high) for each in groups]
        return efficacy, errors


class _Alike(NamedTuple):
    """Arms with the same share, as they come to a look."""

    arms: int
    walk: Walk
    unrejected: Floats  # one arm's chance, as [bridge, slope]

    def onward(self, low: float, high: float) -> "_Alike":
        unrejected = self.unrejected - self.walk.above(high)
        return _Alike(self.arms, self.walk.onward(low, high)[1], unrejected)


@dataclass(frozen=True)
class _Look:
    groups: Sequence[_Alike]
    earlier: Bounds

    @property
    def arms(self) -> int:
        return sum(each.arms for each in self.groups)

    def error(self, bound: float) -> float:
        """The integral gives its ratio to one arm's error, which is known exactly.

        So an error of 1e-12 keeps its digits.
        """
        paths, earlier = self.groups[0].walk.paths, self.earlier
        t = paths.information[: len(earlier.efficacy) + 1]
        own = Bounds(np.append(earlier.efficacy, bound), np.append(earlier.futility, bound), 1)
        alone = float(own.stops_at_drift(t / t[-1], 0.0).above[-1])
        if alone < 1e-10 or self.arms == 1:
            return self.arms * alone
        before = after = np.ones(paths.weights.shape)
        for arms, walk, unrejected in self.groups:
            rejects = walk.above(bound * math.sqrt(t[-1]))
            before = times_power(before, unrejected, arms)
            after = times_power(after, unrejected - rejects, arms)
        ratio = paths.mean(before - after) / (paths.mean(rejects) or 1.0)
        return alone * min(max(ratio, 0.0), self.arms)

    def bound_for(self, error: float) -> float:
        if error < 1e-300:
            return math.inf

        def excess(bound: float) -> float:
            return probit(error) - probit(self.error(bound))

        return root_or_limit(excess, critical_value(error / self.arms, 1), 0.3, -8.0, 38.0)


def solve_bounds(rule: Rule, family: FamilywiseError) -> Bounds:
    """For stated futility bounds, or a triangular design."""
    t, efficacy = family.information, rule.efficacy
    futility = np.append(rule.futility.interim_values(len(t) - 1, -np.inf), -np.inf)
    if efficacy.kind is Kind.TRIANGULAR:
        roots = np.sqrt(t)
        bounds = _scaled(
            rule, family, lambda c: Bounds(c * (1 + t) / roots, c * (3 * t - 1) / roots, 1)
        )
    elif efficacy.kind is Kind.CLASSICAL:
        bounds = _scaled(rule, family, lambda c: Bounds(c * efficacy.shape(t), futility, 1))
    else:
        interim = (
            np.nan
            if efficacy.kind is Kind.SPENDING
            else efficacy.interim_values(len(t) - 1, np.inf)
        )
        stated = np.append(np.broadcast_to(interim, len(t) - 1), efficacy.last or np.nan)
        bounds = respent(rule, family, Bounds(stated, futility, 1), is_final=True)
    _require_sound(rule, bounds)
    return bounds.with_efficacy(bounds.efficacy)


def respent(rule: Rule, family: FamilywiseError, bounds: Bounds, is_final: bool) -> Bounds:
    """With each efficacy bound that is NaN found by spending. A final look spends what is left."""
    t = family.information
    spends = rule.efficacy.kind is Kind.SPENDING and len(rule.efficacy.values) != 1
    cumulative = rule.efficacy.spent(rule.alpha, t) if spends else np.zeros(len(t))
    if is_final:
        cumulative[-1] = rule.alpha
    return Bounds(family.spend(counted(rule, bounds), cumulative), bounds.futility, 1)


def counted(rule: Rule, bounds: Bounds) -> Bounds:
    """As the type I error sees them."""
    return bounds if rule.binding else bounds.without_futility()


def _scaled(rule: Rule, family: FamilywiseError, bounds_at: Callable[[float], Bounds]) -> Bounds:
    def excess(constant: float, is_rough: bool) -> float:
        error = family.by_look(counted(rule, bounds_at(constant)), is_rough).sum()
        return probit(rule.alpha) - probit(float(error))

    start = critical_value(rule.alpha / len(family.shares), 1) / float(bounds_at(1.0).efficacy[-1])
    return bounds_at(refined_root(excess, start, 1e-3, 40.0))


def _require_sound(rule: Rule, bounds: Bounds) -> None:
    require_open(bounds.futility[:-1] >= bounds.efficacy[:-1])
    if bounds.efficacy[-1] > 37 and rule.efficacy.kind is not Kind.SPENDING:
        raise refusal("design.efficacy", overspent(rule))
    if bounds.efficacy[-1] <= 2e-3 and rule.binding:
        raise refusal("design.futility", "drops so many arms that alpha cannot be spent; lower it")
