"""What can be said of a trial under way, or stopped: conditional power and adjusted inference."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.core.numerics import Floats, increasing_root, probit
from workbench.sequential.crossing import Bounds

_TABULATED = 49


def conditional_power(
    future: Bounds, information: Floats, gains: Floats, past_information: float, z: float
) -> float:
    """The chance of crossing the upper bound at a future look, given `z` now.

    `gains` is how much the score z·√t is expected to grow from now until each future look. With
    one look left it is Φ((z√t + gain − c)/√(1 − t)) at the bound c (Lan and Wittes 1988).
    """
    means = (z * np.sqrt(past_information) + gains) / np.sqrt(information)
    return min(float(future.stops(information, means, past_information).above.sum()), 1.0)


class Belief(NamedTuple):
    """A distribution of the effect, as many points with their weights."""

    points: Floats
    weights: Floats


def predictive_power(
    power_at: Callable[[float], float], prior: Belief, log_likelihood: Floats
) -> float:
    """Conditional power, averaged over the posterior (Spiegelhalter, Freedman and Blackburn 1986).

    Its probit is nearly straight in the effect, so that is interpolated.
    """
    from scipy.special import ndtr

    weights = prior.weights * np.exp(log_likelihood - log_likelihood.max())
    likely = prior.points[weights > 1e-9 * weights.max()]
    effects = np.unique(likely)
    if len(effects) > _TABULATED:
        effects = np.linspace(effects[0], effects[-1], _TABULATED)
    deviates = np.interp(
        prior.points, effects, [probit(power_at(each)) for each in effects.tolist()]
    )
    return float((weights * ndtr(deviates)).sum() / weights.sum())


@dataclass(frozen=True)
class StagewiseOrdering:
    """Outcomes ranked by stopping earlier for efficacy, then by z at the same look.

    The p-value is the null chance of an outcome that ranks as high, and a confidence limit the
    drift at which that chance is the tail's (Tsiatis, Rosner and Mehta 1984).

    `bounds` are those of the looks taken, and `z` is the statistic at the last of them.
    """

    bounds: Bounds
    information: Floats
    z: float

    @property
    def _side(self) -> float:
        """A two-sided design is symmetric, so a negative z is handled as its mirror image."""
        return -1.0 if self.bounds.sides == 2 and self.z < 0 else 1.0

    def _as_extreme(self, drift: float) -> float:
        efficacy = np.append(self.bounds.efficacy[:-1], self._side * self.z)
        bounds = Bounds(efficacy, self.bounds.futility, self.bounds.sides)
        return float(bounds.stops_at_drift(self.information, drift).above.sum())

    @property
    def p(self) -> float:
        return min(self.bounds.sides * self._as_extreme(0.0), 1.0)

    def drift_at(self, quantile: float) -> float:
        """A confidence limit for the drift; 0.5 gives the median-unbiased estimate."""
        chance = quantile if self._side > 0 else 1 - quantile
        naive = self._side * self.z / np.sqrt(self.information[-1])
        drift = increasing_root(lambda drift: self._as_extreme(drift) - chance, naive, 1.0)
        return self._side * drift
