"""Responses of patients who come in groups."""

import numpy as np
from numpy.random import Generator
from scipy.special import betaincinv, ndtr

from workbench.contracts.outcome import ArmOutcome
from workbench.core.numerics import Floats


class Response(ArmOutcome):
    """The true proportions of groups are beta."""

    @property
    def room(self) -> float:
        return self.variance

    @property
    def most_between(self) -> float:
        return self.variance

    def true_values(self, scores: Floats, between: float) -> Floats:
        weight = self.variance / between - 1
        return np.asarray(betaincinv(weight * self.mean, weight * (1 - self.mean), ndtr(scores)))

    def totals(self, rng: Generator, patients: Floats, values: Floats, within: Floats) -> Floats:
        """One who responds at a lower chance does so at every higher one."""
        order, whole = values.argsort(axis=-1), patients[..., 0].astype(np.int64)
        rising, found = np.take_along_axis(values, order, axis=-1), np.empty(values.shape)
        so_far, before = np.zeros(values.shape[:-1], np.int64), np.zeros(values.shape[:-1])
        for step in range(values.shape[-1]):
            more = (rising[..., step] - before) / np.maximum(1 - before, 1e-300)
            so_far, before = (
                so_far + rng.binomial(whole - so_far, more.clip(0, 1)),
                rising[..., step],
            )
            np.put_along_axis(found, order[..., [step]], so_far[..., None], axis=-1)
        return found

    def covariance(self, first: Floats, second: Floats, within: float) -> Floats:
        return np.asarray(np.minimum(first, second) - first * second)

    def squares(self, rng: Generator, patients: Floats, totals: Floats, within: Floats) -> Floats:
        return totals * (1 - totals / patients)
