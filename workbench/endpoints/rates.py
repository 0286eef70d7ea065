"""Two rates of recurring events: Poisson or negative binomial counts, and the Wald test.

A patient's count has the mean m = rate × exposure, and the variance m + dispersion·m².
"""

import math
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from annotated_types import Ge, Gt, Le
from numpy.random import Generator
from scipy.special import gammaincinv, ndtr

from workbench.contracts.outcome import ArmOutcome, Outcome
from workbench.contracts.roughness import Roughness
from workbench.core.compiled import kernel
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, Integers, critical_value, normal_cdf
from workbench.methods.law_trials import law_of
from workbench.methods.registration import method, part_of
from workbench.simulation.laws import Categorical, Law, Poisson, Sums

_LARGEST_COUNT = 100_000


@method(
    "two-rates",
    null="null_rate_ratio",
    scale="ratio",
    direction="lower",
    title="Two rates",
    margins={"null_rate_ratio": 1},
    phrases={
        "control_rate": "a control rate of {} events per patient per unit of time",
        "dispersion": "a negative binomial dispersion of {}",
        "exposure": "an exposure time of {} per patient",
    },
)
def two_rates(
    n1: float,
    n2: float,
    alpha: float,
    sides: int,
    rate_ratio: Annotated[float, Gt(0), "Experimental rate over control rate"],
    control_rate: Annotated[float, Gt(0), "Events per patient and unit of time"],
    null_rate_ratio: Annotated[float, Gt(0), "Rate ratio under the null: a margin"] = 1,
    dispersion: Annotated[float, Ge(0), Le(100), "Negative binomial; 0 is Poisson"] = 0,
    exposure: Annotated[float, Gt(0), "Time for which each patient is followed"] = 1,
) -> float:
    """Φ(|ln(ratio/null)|/SE − za), which counts one tail (Keene and others 2007)."""
    se = _se(n1, n2, rate_ratio, control_rate, dispersion, exposure)
    return normal_cdf(
        abs(math.log(rate_ratio / null_rate_ratio)) / se - critical_value(alpha, sides)
    )


@two_rates.standard_error
def _se(
    n1: float, n2: float, rate_ratio: float, control_rate: float, dispersion: float, exposure: float
) -> float:
    mean = control_rate * exposure
    return math.sqrt(_variance(n1, n2, mean, mean * rate_ratio, dispersion))


@two_rates.statistic
def _z(
    n1: float,
    n2: float,
    rate_ratio: float,
    control_rate: float,
    null_rate_ratio: float,
    dispersion: float,
    exposure: float,
) -> float:
    """ln(ratio/null)/SE, positive above the null."""
    se = _se(n1, n2, rate_ratio, control_rate, dispersion, exposure)
    return math.log(rate_ratio / null_rate_ratio) / se


@two_rates.statistic_against
def _z_against(
    n1: float,
    n2: float,
    rate_ratio: float,
    control_rate: float,
    against: float,
    dispersion: float,
    exposure: float,
) -> float:
    return _z(n1, n2, rate_ratio, control_rate, against, dispersion, exposure)


@two_rates.formula
def _formula(dispersion: float) -> tuple[str, str]:
    model = "negative binomial" if dispersion else "Poisson"
    return f"Wald test of {model} rates", "the normal approximation"


def _variance(n1: Any, n2: Any, first: Any, second: Any, dispersion: Any) -> Any:
    """Of the log ratio of two arms' means: Σ(1/m + dispersion)/n."""
    return (1 / first + dispersion) / n1 + (1 / second + dispersion) / n2


@part_of(two_rates, "roughness")
def _roughness(
    n1: float,
    n2: float,
    rate_ratio: float,
    control_rate: float,
    null_rate_ratio: float,
    dispersion: float,
    exposure: float,
) -> Roughness:
    """By how unequally the arms share the variance. A dispersion is estimated from the patients."""
    mean = control_rate * exposure
    first = (1 / mean + dispersion) / n1
    second = (1 / (mean * min(rate_ratio, null_rate_ratio)) + dispersion) / n2
    variance = first + second + (2.5 / (n1 + n2) if dispersion else 0.0)
    return Roughness((first - second) / math.sqrt(first + second), 1 / (1.5 * variance))


@part_of(two_rates, "nuisance")
def _other_controls(control_rate: float) -> tuple[str, list[float]]:
    return "control_rate", [float(f"{each * control_rate:.3g}") for each in (0.5, 0.7, 1.4, 2)]


@dataclass(frozen=True)
class _Rate(ArmOutcome):
    """A patient's count over the exposure. The true rates of groups are gamma."""

    dispersion: float
    exposure: float

    @property
    def room(self) -> float:
        return self.mean

    def true_values(self, scores: Floats, between: float) -> Floats:
        scale = between / self.mean
        return np.asarray(scale * gammaincinv(self.mean / scale, ndtr(scores)))

    def totals(self, rng: Generator, patients: Floats, values: Floats, within: Floats) -> Floats:
        """The events at a lower rate are among those at a higher one."""
        at_risk = patients * self.exposure
        if self.dispersion:
            shape = np.broadcast_to(patients / self.dispersion, (*values.shape[:-1], 1))
            at_risk = rng.standard_gamma(shape) * self.dispersion * self.exposure
        order, found = values.argsort(axis=-1), np.empty(values.shape)
        steps = np.diff(np.take_along_axis(values, order, axis=-1), prepend=0)
        np.put_along_axis(found, order, rng.poisson(at_risk * steps).cumsum(axis=-1), axis=-1)
        return found / self.exposure

    def covariance(self, first: Floats, second: Floats, within: float) -> Floats:
        return np.asarray(
            np.minimum(first, second) / self.exposure + self.dispersion * first * second
        )

    def squares(self, rng: Generator, patients: Floats, totals: Floats, within: Floats) -> Floats:
        """As the model expects them at each group's observed rate, since no count is kept."""
        rates = totals / patients
        return (patients - 1) * rates * (1 / self.exposure + self.dispersion * rates)


@part_of(two_rates, "outcome")
def _outcome(
    rate_ratio: float,
    control_rate: float,
    null_rate_ratio: float,
    dispersion: float,
    exposure: float,
) -> Outcome:
    first, second = (
        _Rate(each, each * (1 / exposure + dispersion * each), dispersion, exposure)
        for each in (control_rate, control_rate * rate_ratio)
    )
    return Outcome(first, second, ratio=null_rate_ratio)


@law_of(two_rates)
def _law(
    is_control: bool, rate_ratio: float, control_rate: float, dispersion: float, exposure: float
) -> Law:
    """With a dispersion, the test needs to know how many patients have each count."""
    mean = control_rate * exposure * (1.0 if is_control else rate_ratio)
    if not dispersion:
        return Poisson(mean)
    chances = _negative_binomial(mean, dispersion)
    return Categorical(chances, scores=np.arange(len(chances), dtype=float))


def _negative_binomial(mean: float, dispersion: float) -> Floats:
    """The chance of each count, up to one that less than 1e-14 of patients pass."""
    scale = 1 + dispersion * mean
    furthest = mean + 10 * math.sqrt(mean * scale) + 35 * scale
    if furthest > _LARGEST_COUNT:
        message = (
            f"counts of up to {furthest:,.0f} are more than the {_LARGEST_COUNT:,} it can draw"
        )
        raise refusal("simulation", message)
    before = np.arange(furthest)
    steps = np.log(mean * (1 + dispersion * before) / (scale * (before + 1)))
    logarithms = np.append(0.0, np.cumsum(steps))
    chances = np.exp(logarithms - logarithms.max())
    return np.asarray(chances / chances.sum())


@two_rates.compare
def _wald(
    control: Sums,
    experimental: Sums,
    n1: Integers,
    n2: Integers,
    null_rate_ratio: float,
    dispersion: float,
) -> Floats:
    """An arm with no event gives no estimate. A dispersion is estimated, unless there is none."""
    if dispersion:
        arms = (control, n1), (experimental, n2)
        first, second = (patients @ np.arange(patients.shape[2]) / n for patients, n in arms)
        fitted = _dispersions(control, experimental, first, second)
    else:
        first, second = control[:, :, 0] / n1, experimental[:, :, 0] / n2
        fitted = np.zeros(first.shape)
    first, second = (np.where(each > 0, each, np.nan) for each in (first, second))
    variance = _variance(n1, n2, first, second, fitted)
    return np.asarray(np.log(second / first / null_rate_ratio) / np.sqrt(variance))


@kernel
def _dispersions(
    control: Integers,
    experimental: Integers,
    first: Floats,
    second: Floats,
) -> Floats:
    """For each trial and look, the one dispersion of both arms by maximum likelihood."""
    found = np.empty(first.shape)
    exceeding = np.empty(max(control.shape[2], experimental.shape[2]))
    for trial in range(first.shape[0]):
        for look in range(first.shape[1]):
            n1, n2 = float(control[trial, look].sum()), float(experimental[trial, look].sum())
            left, largest = n1 + n2, 0
            while left > 0:
                left -= control[trial, look, largest] if largest < control.shape[2] else 0
                left -= experimental[trial, look, largest] if largest < experimental.shape[2] else 0
                exceeding[largest] = left
                largest += 1
            arms = (n1, first[trial, look]), (n2, second[trial, look])
            found[trial, look] = _likeliest(exceeding[:largest], arms)
    return found


@kernel
def _likeliest(exceeding: Floats, arms: Any) -> float:
    """The root of the score, by Newton's method inside a bracket; 0 if it starts out negative."""
    low, high, dispersion = 0.0, math.inf, 0.0
    for _ in range(200):
        score, slope = _score(dispersion, exceeding, arms)
        if score <= 0 and dispersion == 0:
            return 0.0
        low, high = (dispersion, high) if score > 0 else (low, dispersion)
        following = dispersion - score / slope
        if abs(following - dispersion) < 1e-6 * dispersion + 1e-9:
            return max(following, 0.0)
        if not low < following < high:
            following = 0.5 * (low + high) if high < math.inf else 2 * low + 0.1
        dispersion = following
    return dispersion


@kernel
def _score(k: float, exceeding: Floats, arms: Any) -> tuple[float, float]:
    """Σ Nⱼ·j/(1 + kj) − Σ n(km − ln(1 + km))/k², and its derivative (Lawless 1987).

    Nⱼ patients have a count above j. Each arm has n patients and the mean m, at any dispersion k.
    """
    score = slope = 0.0
    for j in range(1, len(exceeding)):
        term = j / (1 + k * j)
        score += exceeding[j] * term
        slope -= exceeding[j] * term * term
    for n, mean in arms:
        x = k * mean
        if x < 1e-4:  # where the difference would lose its digits
            score -= n * mean**2 * (1 / 2 - x / 3 + x * x / 4)
            slope += n * mean**3 * (1 / 3 - x / 2)
        else:
            gap = x - math.log1p(x)
            score -= n * gap / k**2
            slope += n * (2 * gap - x * x / (1 + x)) / k**3
    return score, slope
