"""Two arms of counts, and the Wald test of their rates.

A patient's count has the mean m = rate × exposure, and the variance m + dispersion·m².
"""

import math
from dataclasses import dataclass

import numpy as np

from workbench.contracts.outcome import Outcome
from workbench.contracts.roughness import Roughness
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, Integers, critical_value, normal_cdf
from workbench.endpoints.rates.fitting import fitted
from workbench.endpoints.rates.grouped import Rate
from workbench.methods.tails import wald_test
from workbench.simulation.draws import Tested
from workbench.simulation.laws import Categorical, Law, Poisson, Sums

_LARGEST_COUNT = 100_000
# A simulated exposure takes one of six values, which have a uniform one's first eleven moments.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


@dataclass(frozen=True, kw_only=True)
class Counts:
    """Exposure is uniform from `shortest`, over `spread`."""

    control_rate: float
    ratio: float
    null: float
    dispersion: float
    shortest: float
    spread: float

    def information(self, ratio: float) -> float:
        """A patient's, about the log rate: the mean over the exposure of m/(1 + dispersion·m)."""
        rate, k = self.control_rate * ratio, self.dispersion
        least = 1 + k * rate * self.shortest
        x = k * rate * self.spread / least
        gained = 1 / 2 - x / 3 + x * x / 4 if x < 1e-4 else (x - math.log1p(x)) / x**2
        return rate * self.shortest / least + rate * self.spread * gained / least**2

    def standard_error(self, n1: float, n2: float) -> float:
        return math.sqrt(1 / (n1 * self.information(1.0)) + 1 / (n2 * self.information(self.ratio)))

    def statistic(self, n1: float, n2: float) -> float:
        return self.statistic_against(n1, n2, self.null)

    def statistic_against(self, n1: float, n2: float, against: float) -> float:
        return math.log(self.ratio / against) / self.standard_error(n1, n2)

    def power(self, n1: float, n2: float, alpha: float, sides: int) -> float:
        """Φ(|ln(ratio/null)|/SE − za), which counts one tail (Keene and others 2007)."""
        return normal_cdf(abs(self.statistic(n1, n2)) - critical_value(alpha, sides))

    def formula(self) -> tuple[str, str]:
        model = "negative binomial" if self.dispersion else "Poisson"
        return f"Wald test of {model} rates", "the normal approximation"

    def roughness(self, n1: float, n2: float) -> Roughness:
        """By how unequally the arms share the variance. A dispersion is estimated."""
        first = 1 / (n1 * self.information(1.0))
        second = 1 / (n2 * self.information(min(self.ratio, self.null)))
        variance = first + second + (2.5 / (n1 + n2) if self.dispersion else 0.0)
        return Roughness((first - second) / math.sqrt(first + second), 1 / (1.5 * variance))

    def nuisance(self) -> tuple[str, list[float]]:
        others = [each * self.control_rate for each in (0.5, 0.7, 1.4, 2)]
        return "control_rate", [float(f"{each:.3g}") for each in others]

    def outcome(self) -> Outcome:
        if self.spread:
            message = "is for single patients; with clusters, give one exposure"
            raise refusal("endpoint.accrual_duration", message)
        time, k = self.shortest, self.dispersion
        rates = self.control_rate, self.control_rate * self.ratio
        first, second = (Rate(each, each * (1 / time + k * each), k, time) for each in rates)
        return Outcome(first, second, ratio=self.null)

    @property
    def _times(self) -> Floats:
        return self.shortest + self.spread * ((1 + _NODES) / 2 if self.spread else np.zeros(1))

    def law(self, is_control: bool) -> Law:
        """Unless the events alone will do, the test needs the patients by count and exposure."""
        means, k = (
            self.control_rate * (1.0 if is_control else self.ratio) * self._times,
            self.dispersion,
        )
        if not (k or self.spread):
            return Poisson(float(means[0]))
        chances = negative_binomial(means, k) * (_WEIGHTS / 2 if self.spread else 1.0)
        scores = (np.arange(len(chances))[:, None] - means) / (1 + k * means)
        return Categorical(chances.ravel(), scores.ravel())

    def compare(self, control: Sums, experimental: Sums, n1: Integers, n2: Integers) -> Tested:
        """An arm with no event gives no estimate. Any dispersion is estimated."""
        if self.dispersion or self.spread:
            log_ratio, variance, _ = fitted(control, experimental, self._times, not self.dispersion)
        else:
            first, second = (
                np.where(each[:, :, 0] > 0, each[:, :, 0], np.nan)
                for each in (control, experimental)
            )
            log_ratio, variance = np.log(second / n2 / (first / n1)), 1 / first + 1 / second
        return wald_test(log_ratio - math.log(self.null), np.sqrt(variance))


def negative_binomial(means: Floats, dispersion: float) -> Floats:
    """The chances as [count, mean], up to a count that less than 1e-14 of patients pass."""
    scales = 1 + dispersion * means
    furthest = float((means + 10 * np.sqrt(means * scales) + 35 * scales).max())
    if furthest > _LARGEST_COUNT:
        message = f"counts of up to {furthest:,.0f} are more than the {_LARGEST_COUNT:,}"
        raise refusal("simulation", f"{message} it can draw")
    before = np.arange(furthest)[:, None]
    steps = np.log(means * (1 + dispersion * before) / (scales * (before + 1)))
    logarithms = np.vstack([np.zeros(len(means)), np.cumsum(steps, axis=0)])
    chances = np.exp(logarithms - logarithms.max(axis=0))
    return np.asarray(chances / chances.sum(axis=0))
