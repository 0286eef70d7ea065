"""Power from the distribution of a z or t statistic, and t on the scale of z."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import nctdtr, ndtri, stdtr, stdtrit

from workbench.core.numerics import Floats, critical_value, normal_cdf


def _rejecting_sides(sides: int, direction: str) -> tuple[int, ...]:
    return (1, -1) if sides == 2 else (1,) if direction == "upper" else (-1,)


def normal_power(difference: float, needed: float, se: float, sides: int, direction: str) -> float:
    """The chance that a normal estimate of `difference` lies further than `needed` from 0."""
    tails = _rejecting_sides(sides, direction)
    return sum(normal_cdf((side * difference - needed) / se) for side in tails)


def mean_power(shift: float, df: float | None, alpha: float, sides: int, direction: str) -> float:
    """The power of a t test with this noncentrality, or of a z test if `df` is None."""
    if df is None:
        return normal_power(shift, critical_value(alpha, sides), 1.0, sides, direction)
    critical = -stdtrit(df, alpha / sides)

    def beyond(noncentrality: float) -> float:
        tail = float(nctdtr(df, -noncentrality, -critical))
        # SciPy gives NaN where the answer is within rounding of 0 or 1.
        return float(noncentrality > critical) if math.isnan(tail) else tail

    return sum(beyond(side * shift) for side in _rejecting_sides(sides, direction))


def z_with_p_of(t: Floats, df: ArrayLike) -> Floats:
    """A t statistic meets the bounds on the p-value scale."""
    return np.asarray(np.copysign(ndtri(np.maximum(stdtr(df, -np.abs(t)), 1e-320)), t))


def t_with_p_of(z: float, df: float) -> float:
    return math.copysign(stdtrit(df, normal_cdf(-abs(z))), z)
