"""The chance that a trial stops at each look, and why."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.core import limits
from workbench.core.numerics import Floats, peak
from workbench.sequential.integration import exit_probabilities, expected_additions, last_density

_USUAL_REACH = 7.5  # standard deviations: what lies beyond is below 1e-13
_DUST = 1e-10  # of an expected share: more than the error of its integral

# Drifts to try first, as multiples of the least that reaches an efficacy bound. With two sides,
# zero is level by symmetry, and only the slope just past it tells a peak from a dip.
_FAR = 2 * 3.0 ** np.arange(1, 8)
_DRIFTS_BY_SIDES = {
    1: np.concatenate([-_FAR[::-1], np.linspace(-1, 2, 16), _FAR]),
    2: np.concatenate([np.linspace(1e-7, 2, 16), _FAR]),
}


class Stops(NamedTuple):
    """Probabilities by look. At the last look, `futility` is the chance of not rejecting."""

    above: Floats
    below: Floats
    futility: Floats

    @property
    def efficacy(self) -> Floats:
        return self.above + self.below

    def expected(self, amounts: Floats) -> float:
        """The mean of an amount, such as the size, that is fixed at each look."""
        early = (self.efficacy + self.futility)[:-1]
        return float(amounts[-1] - early @ (amounts[-1] - amounts[:-1]))


@dataclass(frozen=True)
class ZDistribution:
    """Of z over the looks: normal, with the correlations that its information gives."""

    means: Floats
    information: Floats  # on any scale
    sds: Floats | float = 1.0

    def mirrored(self) -> "ZDistribution":
        return ZDistribution(-self.means, self.information, self.sds)

    @property
    def fractions(self) -> Floats:
        rising = strictly_rising(self.information / max(self.information.max(), 1e-300))
        return np.asarray(rising / rising[-1])


@dataclass(frozen=True)
class Bounds:
    """Critical values of z by look. No bound is +inf for efficacy and −inf for futility."""

    efficacy: Floats
    futility: Floats
    sides: int

    @property
    def has_futility(self) -> bool:
        return bool(np.isfinite(self.futility[:-1]).any())

    def without_futility(self) -> "Bounds":
        return Bounds(self.efficacy, np.full(len(self.efficacy), -np.inf), self.sides)

    def with_efficacy(self, efficacy: Floats) -> "Bounds":
        """Futility stays, but cannot lie above efficacy, and meets it at the last look."""
        futility = np.append(np.minimum(self.futility, efficacy)[:-1], efficacy[-1])
        return Bounds(efficacy, futility, self.sides)

    def raised(self, by: Floats | float) -> "Bounds":
        return Bounds(self.efficacy + by, self.futility + by, self.sides)

    def up_to(self, looks: int) -> "Bounds":
        return Bounds(self.efficacy[:looks], self.futility[:looks], self.sides)

    def after(self, looks: int) -> "Bounds":
        return Bounds(self.efficacy[looks:], self.futility[looks:], self.sides)

    def stops(self, information: Floats, means: Floats, past_information: float = 0.0) -> Stops:
        """Stopping probabilities when z has these means and the canonical correlation.

        That is √(t₁/t₂) (Jennison and Turnbull 2000, chapter 3). A trial rejects at z ≥ efficacy,
        and stops for futility at z < futility; with two sides, |z| does.

        With `past_information` the trial is part-way through, and `means` are those given
        its z so far.
        """
        futility = self.futility.copy()
        futility[-1] = self.efficacy[-1]
        reach = np.full(len(information), _USUAL_REACH)
        if not means.any():
            # Under the null a look may spend 1e-23, and is reported to its own precision.
            furthest = np.where(np.abs(self.efficacy) < 38, self.efficacy, 0.0) ** 2
            reach[:-1] = np.sqrt(_USUAL_REACH**2 + np.maximum.accumulate(furthest[:0:-1])[::-1])
        score_means = means * np.sqrt(information)
        return Stops(
            *exit_probabilities(
                information,
                past_information,
                score_means,
                self.efficacy,
                futility,
                self.sides == 2,
                reach,
            )
        )

    def stops_at_drift(self, information: Floats, drift: float) -> Stops:
        return self.stops(information, drift * np.sqrt(information))

    def running_at_last_interim(
        self, information: Floats, means: Floats, corners: Floats
    ) -> tuple[Floats, Floats]:
        """z and its probability among one-sided trials that pass that look, as a quadrature rule.

        It is exact for a function of z that is smooth between `corners`.
        """
        t, scale = information[:-1], np.sqrt(information[-2])
        reach = max(_USUAL_REACH, min(self.efficacy[-1], 30) + 3)
        ends = np.clip([self.futility[-2], self.efficacy[-2]], means[-2] - reach, means[-2] + reach)
        # The density, and the chance of rejecting later, change over the SD of a stage.
        widest = min(np.sqrt(np.diff(information, prepend=0)[-2:].min()) / scale, 0.5)
        steps = np.linspace(ends[0], ends[1], int(np.ptp(ends) / widest) + 2)
        edges = np.union1d(steps, corners.clip(*ends))
        points, weights = np.polynomial.legendre.leggauss(12)
        half = np.diff(edges)[:, None] / 2
        z = (edges[:-1, None] + half * (1 + points)).ravel()
        score_means = means[:-1] * np.sqrt(t)
        density = last_density(t, score_means, self.efficacy, self.futility, reach, z * scale)
        return z, (half * weights).ravel() * density * scale

    def largest_expected(self, information: Floats, amounts: Floats) -> float:
        """The expected amount at its maximum over all drifts."""
        drift = self.slowest_drift(information, amounts)
        return self.stops_at_drift(information, drift).expected(amounts)

    def slowest_drift(self, information: Floats, amounts: Floats) -> float:
        rule = self.efficacy, self.futility, self.sides == 2, _USUAL_REACH
        shares = amounts / amounts[-1]

        def added(drifts: Floats) -> Floats:
            return expected_additions(information, drifts, *rule, shares)

        # The maximum lies between the first bounds' drifts, or at a drift that never stops early.
        nearest_efficacy = max((self.efficacy / np.sqrt(information)).min(), 1.0)
        grid = _DRIFTS_BY_SIDES[self.sides] * nearest_efficacy
        values = added(grid)[0]
        if self.sides == 1 and values[0] > values.max() - _DUST:
            return float(grid[0])  # Nothing stops so poor a trial, so there is no peak to find.
        return peak(lambda drift: added(np.array([drift]))[:, 0].tolist(), grid, values.tolist())


def strictly_rising(information: Floats) -> Floats:
    """Fractions, with looks on the last axis, in which an idle look adds a trace of information."""
    rising, before = information.copy(), np.zeros(information.shape[:-1])
    for look in range(information.shape[-1]):
        least = before + limits.SMALLEST_LOOK_GAP / 2 * np.maximum(before, 1.0)
        before = rising[..., look] = np.maximum(rising[..., look], least)
    return rising
