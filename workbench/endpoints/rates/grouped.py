"""Counts of patients who come in groups."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.special import gammaincinv, ndtr

from workbench.contracts.outcome import ArmOutcome
from workbench.core.numerics import Floats


@dataclass(frozen=True)
class Rate(ArmOutcome):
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
