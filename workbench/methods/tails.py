"""Power from the distribution of a z or t statistic, and t on the scale of z."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtri, nctdtr, ndtr, ndtri, stdtr, stdtrit

from workbench.core.numerics import Floats, critical_value, normal_cdf
from workbench.simulation.draws import Fit, Tested

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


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


def both_reject(shifts: Floats, df: float, alpha: float) -> Floats:
    """The chance that two one-sided t tests both reject (Owen 1965). `shifts` is [test, case].

    It is the mean of Φ(δ₁ − cs) + Φ(δ₂ − cs) − 1 where that is positive, with c the critical value
    and s the estimated SD over the true one. The panels end where either term turns.
    """
    critical = -stdtrit(df, alpha)
    least, most = np.sqrt(chdtri(df, [1 - 1e-15, 1e-15]) / df)
    last = np.clip(shifts.mean(axis=0) / critical, least, most)
    turns = [(shifts.min(axis=0) + each) / critical for each in (-8, 0, 8)]
    even = [least + (last - least) * each for each in (0, 0.05, 0.5, 1)]
    edges = np.sort(np.clip([*turns, *even], least, last), axis=0)
    half = np.diff(edges, axis=0)[..., None] / 2
    s = edges[:-1, :, None] + half * (1 + _NODES)  # [panel, case, node]
    inside = ndtr(shifts[:, None, :, None] - critical * s).sum(axis=0) - 1
    return np.asarray(
        (half * _WEIGHTS * _density_of_sd(s, df) * inside).sum(axis=(0, 2)).clip(0, 1)
    )


def _density_of_sd(s: Floats, df: float) -> Floats:
    """That of √(χ²/df). With very many degrees of freedom, its constant is by Stirling's series."""
    half = df / 2
    constant = half * math.log(half) - half - math.lgamma(half)
    if half > 1e4:
        constant = math.log(half / (2 * math.pi)) / 2 - 1 / (12 * half)
    return np.asarray(2 * np.exp(constant + (df - 1) * np.log(s) - half * (s - 1) * (s + 1)))


def z_with_p_of(t: Floats, df: ArrayLike) -> Floats:
    """A t statistic meets the bounds on the p-value scale."""
    return np.asarray(np.copysign(ndtri(np.maximum(stdtr(df, -np.abs(t)), 1e-320)), t))


def wald_test(estimate: Any, se: Any, df: Any = None) -> Tested:
    """A t test, if it has degrees of freedom."""
    t = np.asarray(estimate / se)
    return Tested(t if df is None else z_with_p_of(t, df), Fit(estimate, se, df))


def t_with_p_of(z: float, df: float) -> float:
    return math.copysign(stdtrit(df, normal_cdf(-abs(z))), z)
