"""The proportional-odds model for two arms, by maximum likelihood (McCullagh 1980)."""

import math

import numpy as np

from workbench.core.compiled import kernel
from workbench.core.numerics import Floats, Integers


@kernel
def fitted(control: Integers, experimental: Integers) -> Floats:
    """The log odds ratio and its variance as [figure, trial, look], from counts by category.

    Arms that share at most one category have no finite estimate, and give NaN.
    """
    found = np.full((2, *control.shape[:2]), np.nan)
    for trial in range(control.shape[0]):
        for look in range(control.shape[1]):
            first, second = control[trial, look], experimental[trial, look]
            in_first, in_second = np.flatnonzero(first), np.flatnonzero(second)
            if in_first[-1] > in_second[0] and in_second[-1] > in_first[0]:
                used = np.flatnonzero(first + second)
                found[0, trial, look], found[1, trial, look] = _fit(first[used], second[used])
    return found


@kernel
def _fit(first: Integers, second: Integers) -> tuple[float, float]:
    """Newton's method from the pooled cuts, with steps that keep them in order."""
    below = np.cumsum(first + second)
    cuts, effect = np.log(below[:-1] / (below[-1] - below[:-1])), 0.0
    size = len(cuts)
    for _ in range(100):
        score, diagonal, beside = np.zeros(size), np.zeros(size), np.zeros(size)
        _add_arm(second, cuts - effect, score, diagonal, beside)
        # The effect moves all of the second arm's cuts down together.
        border = -(diagonal + beside + np.roll(beside, 1))
        own_score, own_information = -score.sum(), -border.sum()
        _add_arm(first, cuts, score, diagonal, beside)
        _solve(diagonal, beside, score)
        spread = border.copy()
        _solve(diagonal, beside, spread)
        variance = 1 / (own_information - (border * spread).sum())
        step = (own_score - (border * score).sum()) * variance
        moves = score - spread * step
        share = 1 / max(abs(step), np.abs(moves).max(), 1.0)
        while size > 1 and np.diff(cuts + share * moves).min() <= 0:
            share /= 2
        cuts, effect = cuts + share * moves, effect + share * step
        if abs(step) + np.abs(moves).max() < 1e-6:
            return effect, variance
    return math.nan, math.nan


@kernel
def _add_arm(
    counts: Integers, cuts: Floats, score: Floats, diagonal: Floats, beside: Floats
) -> None:
    """Its part of the cuts' score, and of their observed information, which is tridiagonal."""
    at_most = np.ones(len(counts) + 1)
    at_most[0], at_most[1:-1] = 0.0, 1 / (1 + np.exp(-cuts))
    density, chances = at_most * (1 - at_most), np.diff(at_most)
    for cut in range(len(cuts)):
        lower, upper = counts[cut] / chances[cut], counts[cut + 1] / chances[cut + 1]
        own = density[cut + 1]
        score[cut] += own * (lower - upper)
        diagonal[cut] += own**2 * (lower / chances[cut] + upper / chances[cut + 1])
        diagonal[cut] -= own * (1 - 2 * at_most[cut + 1]) * (lower - upper)
        beside[cut] -= own * density[cut + 2] * upper / chances[cut + 1]


@kernel
def _solve(diagonal: Floats, beside: Floats, values: Floats) -> None:
    """A symmetric tridiagonal system, in place."""
    pivots = diagonal.copy()
    for row in range(1, len(values)):
        factor = beside[row - 1] / pivots[row - 1]
        pivots[row] -= factor * beside[row - 1]
        values[row] -= factor * values[row - 1]
    values[-1] /= pivots[-1]
    for row in range(len(values) - 2, -1, -1):
        values[row] = (values[row] - beside[row] * values[row + 1]) / pivots[row]
