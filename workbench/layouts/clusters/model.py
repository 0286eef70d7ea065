"""The variance of a cluster trial's estimate, and the power that follows."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv

from workbench.contracts.outcome import ArmOutcome, Outcome
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, critical_value, probit
from workbench.layouts.clusters.keys import ClusterKeys
from workbench.layouts.clusters.mixed_model import Sequences
from workbench.methods.evaluation import Assumptions
from workbench.methods.method import call
from workbench.methods.tails import mean_power

_SIZE_QUANTILES = 400


class Analysed(NamedTuple):
    """The clusters that give data. With several periods, both counts are those of a sequence."""

    control: float  # patients, if that arm is not in groups
    experimental: float
    size: float  # as enrolled


@dataclass(frozen=True)
class ClusterModel:
    keys: ClusterKeys
    endpoint: Assumptions
    _by_size: dict[float, float] = field(default_factory=dict, init=False, compare=False)

    def outcome(self, effect: float) -> Outcome:
        method, values = self.endpoint.method, self.endpoint.values
        found: Outcome = call(
            method.name, method.parts["outcome"], {**values, method.effect: effect}
        )
        return found

    def evaluable(self, size: float) -> float:
        return size * (1 - self.endpoint.withdrawal)

    def components(self, arm: ArmOutcome) -> tuple[float, float]:
        """The variance between clusters, and that of patients within one."""
        icc, cv = self.keys.icc, self.keys.between_cv or 0.0
        if icc is None:
            return (cv * arm.mean) ** 2, arm.variance
        return icc * arm.variance, (1 - icc) * arm.variance

    @property
    def is_pooled(self) -> bool:
        """Whether the arms' clusters vary alike under the null, so that a test can pool them."""
        null = self.outcome(self.endpoint.null)
        is_alike = self.components(null.control) == self.components(null.experimental)
        return is_alike and null.ratio == 1 and not self.keys.only

    def require_possible(self, effect: float) -> None:
        outcome, cv = self.outcome(effect), self.keys.between_cv
        if cv and not outcome.control.mean:
            raise refusal(
                "clusters.between_cv", "is a share of the control mean, which is 0; give icc"
            )
        for arm in outcome[:2] if cv else ():
            if arm.mean and self.components(arm)[0] >= arm.most_between:
                most = math.sqrt(arm.most_between) / arm.mean
                message = f"must be below {most:.3g}, for true values around {arm.mean:g}"
                raise refusal("clusters.between_cv", message)

    def arm_variances(self, outcome: Outcome, trial: Analysed) -> tuple[float, float]:
        """Each arm's part of the contrast's, in a parallel trial.

        A cluster's mean has σw²/m + (1 + cv²)·σb² (Eldridge, Ashby and Kerry 2006).
        """
        keys, m = self.keys, self.evaluable(trial.size)
        fewer = (2 if keys.matched else 1) if keys.formula == "hayes-bennett" else 0
        first, second = (
            (within / m + (1 + keys.size_cv**2) * between) / max(count - fewer, 1e-9)
            for (between, within), count in zip(
                map(self.components, outcome[:2]), trial, strict=False
            )
        )
        if keys.only:
            first = outcome.control.variance / trial.control
        return outcome.ratio**2 * first, second

    def variance(self, outcome: Outcome, trial: Analysed) -> float:
        if self.keys.is_parallel:
            return sum(self.arm_variances(outcome, trial))
        each = (outcome.control.variance + outcome.experimental.variance) / 2
        return each * self._over_periods(trial.size) / trial.control

    def _over_periods(self, size: float) -> float:
        if size not in self._by_size:
            self._by_size[size] = self._by_least_squares(size)
        return self._by_size[size]

    def _by_least_squares(self, size: float) -> float:
        """With one cluster in each sequence, and σ² = 1 (Hooper and others 2016)."""
        keys, sizes = self.keys, self.evaluable(size) * _relative_sizes(self.keys.size_cv)
        icc, shared = keys.icc or 0.0, keys.patient_autocorrelation or 0.0
        lasting = icc * keys.autocorrelation + (1 - icc) * shared / sizes
        passing = icc * (1 - keys.autocorrelation) + (1 - icc) * (1 - shared) / sizes
        sequences = Sequences.of(keys.treated)
        within = np.full(len(sequences.periods), (1 / passing).mean())
        between = (1 / (passing + sequences.periods[:, None] * lasting)).mean(axis=1)
        return float(np.linalg.inv(sequences.weighted(within, between))[-1, -1])

    def test_df(self, outcome: Outcome, trial: Analysed) -> float:
        keys = self.keys
        if not keys.is_parallel:
            sequences, periods = keys.treated.shape
            return float(trial.control * (keys.cells - sequences) - periods)
        if keys.only:
            first, second = self.arm_variances(outcome, trial)
            apart = first**2 / (trial.control - 1) + second**2 / (trial.experimental - 1)
            return (first + second) ** 2 / apart if apart else trial.experimental - 1
        return trial.control - 1 if keys.matched else trial.control + trial.experimental - 2

    def df(self, outcome: Outcome, trial: Analysed) -> float | None:
        """Of the formula."""
        return self.test_df(outcome, trial) if self.keys.formula == "t" else None

    def z(self, effect: float, trial: Analysed) -> float:
        """The statistic if the estimate equals the effect; positive above the null value."""
        outcome = self.outcome(effect)
        contrast = outcome.contrast(outcome.control.mean, outcome.experimental.mean)
        return float(contrast / math.sqrt(max(self.variance(outcome, trial), 1e-300)))

    def power(self, effect: float, trial: Analysed, alpha: float, sides: int, side: str) -> float:
        """Of one look."""
        df = self.df(self.outcome(effect), trial)
        return min(mean_power(self.z(effect, trial), df, alpha, sides, side), 1.0)

    def drift(self, effect: float, trial: Analysed, tail: float, side: str) -> float:
        """The mean of a normal z with that power in one tail. Far out, the power has no digits."""
        power = self.power(effect, trial, tail, 1, side)
        if 1e-10 < power < 1 - 1e-10:
            return critical_value(tail, 1) + probit(power)
        return self.z(effect, trial) * (1 if side == "upper" else -1)

    def design_effect(self, effect: float, trial: Analysed) -> float:
        """The variance, over that of the same patients randomised one by one in one period."""
        keys, outcome, m = self.keys, self.outcome(effect), self.evaluable(trial.size)
        if not keys.is_parallel:
            return self._over_periods(trial.size) * keys.intakes * m / 4
        weights = 0.0 if keys.only else outcome.ratio**2 / trial.control, 1 / trial.experimental
        grouped = alone = 0.0
        for arm, weight in zip(outcome[:2], weights, strict=True):
            between, within = self.components(arm)
            grouped += weight * (within + (1 + keys.size_cv**2) * m * between)
            alone += weight * arm.variance
        return grouped / alone if alone else 1.0


@lru_cache(maxsize=64)
def _relative_sizes(cv: float) -> Floats:
    """Equally likely sizes of a gamma distribution with the mean 1."""
    if cv < 1e-4:
        return np.ones(1)
    sizes = gammaincinv(cv**-2, (np.arange(_SIZE_QUANTILES) + 0.5) / _SIZE_QUANTILES)
    return np.asarray(np.maximum(sizes / sizes.mean(), 1e-12))
