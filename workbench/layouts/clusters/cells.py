"""Simulated clusters: each one's size and true values, and then its sufficient statistics."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from workbench.contracts.outcome import ArmOutcome
from workbench.core.numerics import Floats, Integers

# True values are read off a table, since a beta or gamma quantile is slow.
_FURTHEST, _STEPS = 6.0, 4096
_NODES = 40
_SCORES = np.linspace(-_FURTHEST, _FURTHEST, _STEPS + 1)


class Cells(NamedTuple):
    """As [trial, cluster, period]. A cluster has the same size in every period."""

    means: Floats
    squares: Floats  # of its patients, about that mean
    sizes: Floats


class Condition(NamedTuple):
    outcome: ArmOutcome
    between: float
    within: float


@dataclass(frozen=True)
class CellLaw:
    conditions: Sequence[Condition]  # control, and any treatment
    size: float  # evaluable
    size_cv: float = 0.0
    autocorrelation: float = 1.0
    patient_autocorrelation: float = 0.0

    def draw(self, rng: Generator, trials: int, condition: Integers) -> Cells:
        """`condition` is as [cluster, period]. A cluster's true values share a Gaussian copula."""
        outcome, clusters = self.conditions[0].outcome, (trials, len(condition), 1)
        scores = rng.standard_normal(clusters)
        if self.autocorrelation < 1:
            own = np.sqrt(1 - self.autocorrelation) * rng.standard_normal(
                (trials, *condition.shape)
            )
            scores = np.sqrt(self.autocorrelation) * scores + own
        values, sizes = self._true_values(scores, condition), self._sizes(rng, clusters)
        within = np.array([each.within for each in self.conditions])[condition]
        shared = self._steady_share(condition) if self.patient_autocorrelation else 0.0
        steady = _whole(rng, shared * sizes) if shared else np.zeros((1, 1, 1))
        apart = (sizes - steady)[..., None], values[..., None], within[..., None]
        totals = outcome.totals(rng, *apart)[..., 0]
        if shared:
            totals += outcome.totals(rng, steady, values, within)
        return Cells(totals / sizes, outcome.squares(rng, sizes, totals, within), sizes)

    def _steady_share(self, condition: Integers) -> float:
        """In a cohort, the share who must respond alike throughout, to give the stated correlation.

        It is more than that correlation where a changing true value itself changes responses.
        """
        scores, weights = np.polynomial.hermite_e.hermegauss(_NODES)
        one, other = np.meshgrid(scores, scores)
        other = self.autocorrelation * one + np.sqrt(1 - self.autocorrelation**2) * other
        chances = np.outer(weights, weights) / weights.sum() ** 2
        periods = np.array(
            [(condition == each).sum(axis=1) for each in range(len(self.conditions))]
        )
        pairs = periods @ periods.T - np.diag(periods.sum(axis=1))
        stated = steady = 0.0
        for (first, second), count in np.ndenumerate(pairs):
            within = np.sqrt(self.conditions[first].within * self.conditions[second].within)
            values = (
                self._true_values(one, np.array(first)),
                self._true_values(other, np.array(second)),
            )
            steady += (
                count * (chances * self.conditions[0].outcome.covariance(*values, within)).sum()
            )
            stated += count * within * self.patient_autocorrelation
        return min(stated / steady, 1.0) if steady else 0.0

    def _sizes(self, rng: Generator, shape: tuple[int, ...]) -> Floats:
        if not self.size_cv:
            sizes = np.full(shape, max(self.size, 1.0))
            return sizes if float(self.size).is_integer() else _whole(rng, sizes)
        spread = self.size_cv**2
        return np.maximum(_whole(rng, rng.gamma(1 / spread, self.size * spread, shape)), 1.0)

    def _true_values(self, scores: Floats, condition: Integers) -> Floats:
        place = (scores.clip(-_FURTHEST, _FURTHEST - 1e-9) + _FURTHEST) * (_STEPS / (2 * _FURTHEST))
        below = place.astype(np.int64)
        index = below + condition * (_STEPS + 1)
        lower = self._table[index]
        return np.asarray(lower + (place - below) * (self._table[index + 1] - lower))

    @cached_property
    def _table(self) -> Floats:
        return np.concatenate(
            [
                outcome.true_values(_SCORES, between)
                if between > 1e-12 * within
                else np.full(len(_SCORES), outcome.mean)
                for outcome, between, within in self.conditions
            ]
        )


def _whole(rng: Generator, amounts: Floats) -> Floats:
    """Rounded up or down by chance, which keeps their mean."""
    return np.asarray(np.floor(amounts + rng.random(amounts.shape)))
