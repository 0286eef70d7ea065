"""Sample size by simulation: regress the probit of power on √n, and invert (Royston 2018)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, critical_value, normal_quantile, round_up
from workbench.core.plain import unreported
from workbench.simulation.estimates import Figure, Mean

PowerAt = Callable[[int], Mean]

PILOT_REPLICATES = 1_000
_SPREAD = 0.1  # The article's searches take sizes about a tenth to either side.


@dataclass(frozen=True)
class Point:
    n: int
    power: Figure


@dataclass(frozen=True)
class SizeSearch:
    n: int
    lower: int
    upper: int
    residual_lower: int | None
    residual_upper: int | None
    intercept: float
    slope: float
    target: float
    points: Sequence[Point]
    warnings: tuple[str, ...] = unreported()


def pilot_size(power_at: PowerAt, start: float, target: float, critical: float) -> float:
    """Roughly the size, by rescaling each guess as if z grew with √n."""
    n = max(start, 4)
    for _ in range(30):
        rate = power_at(round(n))
        drift = critical + normal_quantile((rate.total + 0.5) / (rate.trials + 1))
        factor = min(max(((critical + normal_quantile(target)) / max(drift, 1e-3)) ** 2, 0.25), 4)
        if n * factor > limits.SIMULATED_PATIENTS:
            message = f"{target:g} is out of reach: {round(n):,} patients give {rate.estimate:.3g}"
            raise refusal("design.power", message)
        n = max(n * factor, 4)
        if abs(math.log(factor)) < 2 * _SPREAD or n == 4:
            break
    return n


def search(
    power_at: PowerAt, sizes: Sequence[int] | None, centre: float, target: float, level: float
) -> SizeSearch:
    """Without `sizes` it takes three around `centre`, and more until the answer lies among them."""
    rates: dict[int, Mean] = {}
    for attempt in range(1 if sizes else 3):
        step = max(round(_SPREAD * 2**attempt * centre), 1)
        for n in sizes or (max(round(centre) + each * step, 2) for each in (-1, 0, 1)):
            if n not in rates:
                rates[n] = power_at(n)
        fit = _fit(rates, target, level)
        if fit and min(rates) <= fit.n <= max(rates):
            return fit
        if fit:
            centre = min(max(fit.n, centre / 2), centre * 2)
    if not fit:
        powers = ", ".join(f"{rate.estimate:.3g} at {n}" for n, rate in sorted(rates.items()))
        message = f"the powers ({powers}) give no rising line; try other sizes or more replicates"
        raise refusal("simulation.sizes", message)
    outside = f"the size found, {fit.n}, lies outside the sizes tried, {min(rates)} to {max(rates)}"
    return replace(fit, warnings=(f"{outside}; search again around it",))


def _fit(rates: dict[int, Mean], target: float, level: float) -> SizeSearch | None:
    """Φ⁻¹(power) = a + b·√n by least squares, so that n = ((Φ⁻¹(target) − a)/b)².

    Intervals are by the delta method: from the binomial variances, and from the residuals alone.
    """
    from statsmodels.regression.linear_model import OLS

    usable = {n: rate for n, rate in rates.items() if 0 < rate.estimate < 1}
    if len(usable) < 2:
        return None
    probits = np.array([normal_quantile(rate.estimate) for rate in usable.values()])
    design = np.column_stack([np.ones(len(usable)), np.sqrt(list(usable))])
    line = OLS(probits, design).fit()
    intercept, slope = line.params
    root = (normal_quantile(target) - intercept) / slope if slope > 0 else 0.0
    if root <= 0:
        return None
    gradient = -2 * root / slope * np.array([1, root])

    def interval(covariance: Floats) -> list[int]:
        margin = critical_value(1 - level, 2) * math.sqrt(max(gradient @ covariance @ gradient, 0))
        return [max(round_up(root**2 + side * margin), 1) for side in (-1, 1)]

    densities = np.exp(-(probits**2) / 2) / math.sqrt(2 * math.pi)
    influence = np.linalg.pinv(design) * [rate.se for rate in usable.values()] / densities
    lower, upper = interval(influence @ influence.T)
    residual = interval(line.cov_params()) if len(usable) > 2 else [None, None]
    return SizeSearch(
        n=max(round_up(root**2), 2),
        lower=lower,
        upper=upper,
        residual_lower=residual[0],
        residual_upper=residual[1],
        intercept=intercept,
        slope=slope,
        target=target,
        points=[Point(n, rate.reported(level)) for n, rate in sorted(rates.items())],
    )
