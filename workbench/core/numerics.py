"""Small numerical helpers that every layer shares."""

import math
from collections.abc import Callable, Sequence
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

_FINEST = 5e-13  # to which a root is found


def normal_cdf(z: float) -> float:
    return 0.5 * math.erfc(-z / math.sqrt(2))


def normal_cdfs(z: Floats) -> Floats:
    """SciPy takes longer to load than a few values take one by one."""
    if z.size <= 100:
        return np.reshape([normal_cdf(each) for each in z.ravel().tolist()], z.shape)
    from scipy.special import ndtr

    return np.asarray(ndtr(z))


def normal_quantile(probability: float) -> float:
    return NormalDist().inv_cdf(probability)


def probit(probability: float) -> float:
    """The normal quantile of a probability that may have been rounded to 0 or 1."""
    return normal_quantile(min(max(probability, 1e-300), 1 - 1e-16))


def critical_value(alpha: float, sides: int) -> float:
    return -normal_quantile(alpha / sides)


def round_up(value: float) -> int:
    """A ceiling that forgives floating-point dust: 150.0000000001 is 150."""
    return math.ceil(value - min(1e-9 * max(value, 1.0), 1e-4))


def round_down(value: float) -> int:
    """A floor that forgives it too: 62.9999999999 is 63."""
    return math.floor(value + min(1e-9 * max(value, 1.0), 1e-4))


class NoRoot(ArithmeticError):
    """The function keeps its sign all the way to `limit`."""

    def __init__(self, limit: float) -> None:
        super().__init__(f"the search found no solution before reaching {limit:g}")
        self.limit = limit


def increasing_root(
    function: Callable[[float], float],
    start: float,
    step: float,
    *,
    lowest: float = -math.inf,
    highest: float = math.inf,
    growth: float = 2.0,
    tolerance: float = _FINEST,
) -> float:
    """Where an increasing function is zero: walk from `start` until it changes sign, then close in.

    Raises NoRoot at a limit, and ArithmeticError if the function is undefined on the way.
    """
    known: dict[float, float] = {}

    def value(x: float) -> float:
        if x not in known:
            known[x] = function(x)
            if math.isnan(known[x]):
                raise ArithmeticError("the search met a value that is not a number")
        return known[x]

    here = min(max(start, lowest), highest)
    sign = 1 if value(here) < 0 else -1
    while value(here) != 0:
        there = min(max(here + sign * step, lowest), highest)
        if there == here or math.isinf(there):
            raise NoRoot(here)
        if sign * value(there) >= 0:
            return _root_between(value, here, there, tolerance)
        here, step = there, step * growth
    return here


def _root_between(
    function: Callable[[float], float], a: float, b: float, tolerance: float
) -> float:
    """Chandrupatla's (1997) method: inverse quadratic interpolation if it is safe, else halving.

    Loading the optimisers of SciPy for this would take a fifth of a boundary table's time.
    """
    fa, fb = float(function(a)), float(function(b))
    share = fa / (fa - fb) if math.isfinite(fa - fb) else 0.5
    for _ in range(300):
        best, residual = (a, fa) if abs(fa) < abs(fb) else (b, fb)
        least = (tolerance + 4e-16 * abs(best)) / abs(b - a)
        if residual == 0 or least > 0.5:
            return float(best)
        x = a + min(max(share, least), 1 - least) * (b - a)
        fx = float(function(x))
        if (fx > 0) == (fa > 0):
            c, fc = a, fa
        else:
            c, fc = b, fb
            b, fb = a, fa
        a, fa, share = x, fx, 0.5
        along, rise = (a - b) / (c - b), (fa - fb) / (fc - fb)
        if 1 - math.sqrt(1 - along) < rise < math.sqrt(along):
            from_b = fa / (fb - fa) * fc / (fb - fc)
            from_c = (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            share = from_b + from_c
    raise ArithmeticError("the search did not converge")


def root_or_limit(
    function: Callable[[float], float],
    start: float,
    step: float,
    lowest: float,
    highest: float,
    tolerance: float = _FINEST,
) -> float:
    """As `increasing_root`, for a caller to whom the nearer limit is the right answer."""
    try:
        return increasing_root(
            function, start, step, lowest=lowest, highest=highest, tolerance=tolerance
        )
    except NoRoot as failure:
        return failure.limit


def positive_root(
    function: Callable[[float], float],
    start: float,
    *,
    lowest: float = 1e-300,
    highest: float = 1e300,
) -> float:
    """The root of an increasing function of a size or a time, found by doubling and halving."""
    try:
        logarithm = increasing_root(
            lambda x: function(math.exp(x)),
            math.log(start),
            math.log(2),
            lowest=math.log(lowest),
            highest=math.log(highest),
            growth=1.0,
        )
    except NoRoot as failure:
        raise NoRoot(math.exp(failure.limit)) from None
    return math.exp(logarithm)


def positive_roots(
    function: Callable[[Floats], tuple[Floats, Floats]],
    targets: Floats,
    starts: Floats,
    highest: float,
) -> Floats:
    """Where an increasing function, which gives its values and its slopes, reaches each target.

    Newton's method on the logarithms of both, with halving wherever a step would go astray.
    """
    x = np.log(np.minimum(starts, highest))
    low, high = np.full(len(x), -np.inf), np.full(len(x), math.log(highest))
    for attempt in range(200):
        here = np.exp(x)
        values, slopes = function(here)
        low, high = np.where(values < targets, x, low), np.where(values < targets, high, x)
        with np.errstate(all="ignore"):
            step = np.log(targets / values) * values / (slopes * here)
        newton = x + np.maximum(step, -10.0)
        is_close = np.abs(step) < 1e-7  # which leaves about its square
        is_safe = is_close | ((low < newton) & (newton < high) & (attempt < 40))
        x = np.where(is_safe, newton, np.maximum((low + high) / 2, high - 10))
        if (is_close | (high - low < 1e-12)).all():
            return np.asarray(np.exp(x))
    raise ArithmeticError("the search did not converge")


def highest(function: Callable[[float], float], grid: Floats) -> float:
    """The maximum of a function whose peak lies next to the best point of the grid."""
    values = [function(each) for each in grid.tolist()]
    return function(peak(lambda x: (function(x), _slope(function, x, grid)), grid, values))


def _slope(function: Callable[[float], float], x: float, grid: Floats) -> float:
    step = 1e-7 * float(grid[-1] - grid[0])
    return function(min(x + step, grid[-1])) - function(max(x - step, grid[0]))


def peak(
    value_and_slope: Callable[[float], Sequence[float]], grid: Floats, values: Sequence[float]
) -> float:
    """Where the slope is level, between the neighbours of the grid's best point."""
    best = int(np.argmax(values))

    def past_peak(x: float) -> float:
        value, slope = value_and_slope(x)
        # Far from the peak the slope is level again, so there the side alone is told.
        return float(-slope if value > values[best] - 1e-10 else x - grid[best])

    low, high = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    # The height of a peak is off by only the square of the miss.
    return root_or_limit(past_peak, grid[best], high - low, low, high, 1e-8 * (high - low))
