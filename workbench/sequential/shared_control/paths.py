"""A quadrature rule over the control arm's path.

An arm's score z·√t is √ρ·C(t) + √(1 − ρ)·W(t) about its mean, where ρ is control's share of its
variance, and C is the Brownian motion that all arms share (Magirr, Jaki and Whitehead 2012). C is a
straight line to its end, plus an independent bridge. The line's slope matters most, and gets a fine
lattice. The bridge gets a sparse grid of Gauss–Hermite nodes along its principal axes.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from itertools import product

import numpy as np

from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, root_or_limit

_FURTHEST_SLOPE = 6.0  # standard deviations
_LEAST_WEIGHT = 1e-9
_SMOOTHING = 4.0
_FINE, _ROUGH = 12.0, 7.0  # budgets of the sparse grid
_FEW_AXES, _AFFORDABLE = 4, 25_000
_BRIDGES_IN_PART = 1024

Levels = tuple[int, ...]
Shares = tuple[float, ...]  # ρ, by arm; two arms' z have the root of the product as correlation
LARGEST_SHARE = 0.95  # beyond which a slope's factor would overflow


@dataclass(frozen=True)
class ControlPaths:
    information: Floats  # ends at 1
    own_variance: float  # 1 − ρ
    bridges: Floats  # [bridge, look]
    slopes: Floats
    weights: Floats  # [bridge, slope]

    @classmethod
    def of(cls, information: Floats, shares: Shares, is_rough: bool = False) -> "ControlPaths":
        """As the arm sees them whose share is the largest."""
        t, shared = information / information[-1], max(shares)
        # The largest of many arms has a narrow distribution, and so a steep integrand.
        steepness = shared / (1 - shared) * (1 + 1.2 * math.log(len(shares)))
        step = 1.1 / math.sqrt(1 + steepness)
        ends = step * np.arange(-(_FURTHEST_SLOPE // step), _FURTHEST_SLOPE // step + 1)
        chances = np.exp(-(ends**2) / 2)
        bridges, weights = _bridges(tuple(t.tolist()), steepness, _ROUGH if is_rough else _FINE)
        scale = math.sqrt(shared)
        return cls(
            t, 1 - shared, scale * bridges, scale * ends, np.outer(weights, chances / chances.sum())
        )

    def seen_with(self, share: float) -> "ControlPaths":
        """The same paths, as an arm with another share sees them."""
        if 1 - share == self.own_variance:
            return self
        scale = math.sqrt(share / (1 - self.own_variance))
        bridges, slopes = scale * self.bridges, scale * self.slopes
        return replace(self, own_variance=1 - share, bridges=bridges, slopes=slopes)

    def bridge_tilt(self, look: int) -> Floats:
        """exp(−slope·bridge/(1 − ρ)), as [bridge, slope]. The slopes are symmetric about 0."""
        if look not in self._bridge_tilts:
            rising = self.slopes[len(self.slopes) // 2 :] / self.own_variance
            half = np.exp(-self.bridges[:, look, None] * rising)
            self._bridge_tilts[look] = np.hstack([1 / half[:, :0:-1], half])
        return self._bridge_tilts[look]

    @cached_property
    def _bridge_tilts(self) -> dict[int, Floats]:
        return {}

    def mean(self, values: Floats) -> float:
        """Of values as [bridge, slope]."""
        return float(
            np.einsum("bs,bs->", self.weights, np.broadcast_to(values, self.weights.shape))
        )

    def parts(self) -> Iterator["ControlPaths"]:
        """Their means add to the whole one's, and each fits in the processor's cache."""
        for first in range(0, len(self.bridges), _BRIDGES_IN_PART):
            some = slice(first, first + _BRIDGES_IN_PART)
            yield replace(self, bridges=self.bridges[some], weights=self.weights[some])


def refined_root(
    excess: Callable[[float, bool], float], start: float, lowest: float, highest: float
) -> float:
    """Of an increasing function that is told whether a rough integral will do.

    The rough one does the search, and is then shifted to agree with the fine one near the root.
    """
    rough = cache(lambda x: excess(x, True))
    near = root_or_limit(rough, start, 0.3, lowest, highest, tolerance=1e-3)
    shift = excess(near, False) - rough(near)
    return root_or_limit(lambda x: rough(x) + shift, near, 0.01, lowest, highest, tolerance=1e-8)


@lru_cache(maxsize=4)
def _bridges(looks: tuple[float, ...], steepness: float, budget: float) -> tuple[Floats, Floats]:
    """As [bridge, look], and their weights."""
    t = np.array(looks)
    if len(t) == 1:
        return np.zeros((1, 1)), np.ones(1)
    inner, roots = t[:-1], np.sqrt(t[:-1])
    covariance = np.minimum.outer(inner, inner) - np.outer(inner, inner)
    variances, axes = np.linalg.eigh(covariance / np.outer(roots, roots))
    spreads, axes = np.sqrt(variances[::-1]), axes[:, ::-1]
    # An axis needs the more nodes, the more it moves any one look.
    sharpness = steepness * (spreads * np.abs(axes).max(axis=0)) ** 2
    points, weights = _nodes(_rule(sharpness.tolist(), budget))
    bridges = (points * spreads) @ axes.T * roots
    return np.column_stack([bridges, np.zeros(len(bridges))]), weights


def _rule(sharpness: list[float], budget: float) -> dict[Levels, int]:
    """Product rules with their factors: the full one if it is smaller, or else a sparse sum."""
    full = {tuple(_enough(each, budget) for each in sharpness): 1}
    rule = min(full, _factors(sharpness, budget), key=_size)
    if len(sharpness) > _FEW_AXES and budget >= _FINE:
        # Many axes leave many small terms out, so they get a larger budget if affordable.
        for more in (1, 2):
            if _size(rule) < _AFFORDABLE:
                rule = _factors(sharpness, budget + more)
    _require_few(_size(rule))
    return rule


def _enough(sharpness: float, budget: float) -> int:
    return math.ceil(1 + budget / 4 * math.sqrt(sharpness))


def _size(rule: dict[Levels, int]) -> int:
    return sum(math.prod(max(2 * level, 1) for level in levels) for levels in rule)


def _factors(sharpness: list[float], budget: float) -> dict[Levels, int]:
    """Smolyak's (1963) sum of small product rules, in which level l of an axis has 2l + 1 nodes.

    Each level shrinks the error by about exp(−cost), so the axes' costs share one budget. An axis
    also stops at the level that is enough for it alone.
    """
    spent_on: dict[Levels, float] = {(): 0.0}
    for each in sharpness:
        cost, enough = math.log1p(_SMOOTHING / each), _enough(each, budget)
        spent_on = {
            (*levels, level): spent + level * cost
            for levels, spent in spent_on.items()
            for level in range(min(int((budget - spent) / cost), enough) + 1)
        }
        _require_few(len(spent_on))
    factors = dict.fromkeys(spent_on, 1)
    for axis in range(len(sharpness)):
        factors = {
            levels: factor - factors.get((*levels[:axis], levels[axis] + 1, *levels[axis + 1 :]), 0)
            for levels, factor in factors.items()
        }
    return {levels: factor for levels, factor in factors.items() if factor}


def _require_few(count: int) -> None:
    if count > limits.CONTROL_PATHS:
        message = "are too many to integrate over, with so many arms at this allocation"
        raise refusal("design.looks", f"{message}; take fewer looks, or a smaller allocation")


def _nodes(factors: dict[Levels, int]) -> tuple[Floats, Floats]:
    weights: defaultdict[tuple[float, ...], float] = defaultdict(float)
    for levels, factor in factors.items():
        for combination in product(*map(_hermite, levels)):
            point, shares = zip(*combination, strict=True)
            weights[point] += factor * math.prod(shares)
    kept = {point: weight for point, weight in weights.items() if abs(weight) > _LEAST_WEIGHT}
    return np.array(list(kept)), np.array(list(kept.values())) / sum(kept.values())


@cache
def _hermite(level: int) -> list[tuple[float, float]]:
    nodes, weights = np.polynomial.hermite_e.hermegauss(2 * level + 1)
    return list(zip(nodes.round(14).tolist(), (weights / weights.sum()).tolist(), strict=True))
