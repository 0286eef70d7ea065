"""Every survival test as a z statistic, for a block of trials at once."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from workbench.core.numerics import Flags, Floats
from workbench.endpoints.survival.statistics import maxcombo
from workbench.endpoints.survival.statistics.kaplan_meier import (
    Estimates,
    combined_test_horizons,
    kaplan_meier,
    past_follow_up,
)
from workbench.endpoints.survival.statistics.logrank import (
    cox,
    logrank,
    score_at_margin,
    weighted_logrank,
)
from workbench.endpoints.survival.statistics.risk_tables import RiskTables
from workbench.endpoints.survival.tests import SurvivalTest
from workbench.simulation.draws import Fit


class Statistic(NamedTuple):
    """A value per trial. A p-value is turned into the z that has it; NaN means no variance."""

    z: Floats
    information: Floats | None = None
    past_follow_up: Flags | None = None


class CombinedTest(NamedTuple):
    z: Floats
    p: Floats
    p_max: Floats
    p_rmst: Floats
    largest: Floats  # the RMST z furthest in the direction tested


def standardised(estimate: Floats, variance: Floats) -> Floats:
    return estimate / np.sqrt(np.where(variance > 0, variance, np.nan))


@dataclass(frozen=True)
class Comparison:
    """The arms of each trial, compared. A positive z favours the experimental arm, unless `sign`
    is −1, to test for harm in a one-sided test.
    """

    stratified: RiskTables  # for the log-rank tests
    pooled: RiskTables  # for those that rest on Kaplan–Meier curves
    sides: int
    sign: float = 1.0
    margin: float = 1.0

    def statistic(self, test: SurvivalTest) -> Statistic:
        if test.horizon is not None:
            horizons = np.full((len(self.pooled.rows), 1), float(test.horizon))
            curves = kaplan_meier(self.pooled, horizons)
            estimates = curves.rmst if test.name == "rmst" else curves.survival
            variance = estimates.difference_variance[:, 0]
            return Statistic(
                self.z_of(estimates)[:, 0],
                1 / np.where(variance > 0, variance, np.inf),
                past_follow_up(self.pooled, curves, test.horizon),
            )
        if weights := test.weights:
            exponents = np.array([[weights.rho, weights.gamma]], float)
            scores, covariances = weighted_logrank(self.stratified, exponents, float(weights.until))
            variance = covariances[:, 0, 0]
            return Statistic(self.sign * standardised(scores[:, 0], variance), variance)
        if test.name == "maxcombo":
            return Statistic(self.maxcombo()[0])
        if test.name == "combined":
            rmst = kaplan_meier(self.pooled, combined_test_horizons(self.pooled)).rmst
            return Statistic(self.combined(self.pooled_logrank_z, self.z_of(rmst)).z)
        return Statistic(self.logrank_z)

    @cached_property
    def logrank_z(self) -> Floats:
        if self.margin == 1:
            return self.sign * standardised(*self._logrank)
        return self.sign * standardised(*score_at_margin(self.stratified, float(self.margin)))

    def rough_cox(self, is_wanted: Flags | bool = True) -> tuple[Floats, Floats]:
        """Cox's estimate to 1e-4, far inside its error, and its information; from Peto's start."""
        scores, variances = self._logrank
        peto = (-scores / np.maximum(variances, 1e-9)).clip(-2, 2)
        return cox(self.stratified, 0.01, np.where(is_wanted, peto, np.nan))

    @cached_property
    def _logrank(self) -> tuple[Floats, Floats]:
        return logrank(self.stratified)

    @property
    def pooled_logrank_z(self) -> Floats:
        if self.pooled is self.stratified:
            return self.logrank_z
        return replace(self, stratified=self.pooled).logrank_z

    def z_of(self, estimates: Estimates) -> Floats:
        return self.sign * standardised(estimates.difference, estimates.difference_variance)

    def p_of(self, z: Floats) -> Floats:
        return np.asarray(self.sides * ndtr(-np.abs(z) if self.sides == 2 else -z))

    def maxcombo(self) -> tuple[Floats, Floats, Floats]:
        """The z, the p-value, and the four weighted log-rank statistics behind them."""
        scores, covariances = weighted_logrank(self.stratified, maxcombo.WEIGHTS, np.inf)
        parts = self.sign * standardised(scores, np.diagonal(covariances, axis1=1, axis2=2))
        largest = self._most_extreme(parts)
        threshold = np.abs(largest) if self.sides == 2 else largest
        p = maxcombo.exceedance(threshold, covariances, self.sides == 2)
        return self._z_with(p, largest), p, parts

    def combined(self, logrank_z: Floats, rmst_z: Floats) -> CombinedTest:
        """Royston and Parmar's (2016) test, from the log-rank z and the RMST z at ten horizons.

        With p_max that of the largest, p_rmst = 1.762 p_max^0.885 − 0.802 p_max^2.547, and
        p = 1 − (1 − min(p_logrank, p_rmst))^1.5.
        A one-sided test doubles its p-values on the way in, and halves the result.
        """
        largest = self._most_extreme(rmst_z)
        doubled = 2 / self.sides
        p_logrank = np.minimum(doubled * self.p_of(logrank_z), 1.0)
        p_max = np.minimum(doubled * self.p_of(largest), 1.0)
        capped = np.minimum(p_max, 0.85)
        p_rmst = 1.762 * capped**0.885 - 0.802 * capped**2.547
        smallest = np.minimum(np.fmin(p_logrank, p_rmst), 1 - 1e-16)
        p = -np.expm1(1.5 * np.log1p(-smallest)) / doubled
        z = self._z_with(p, np.where(p_rmst < p_logrank, largest, logrank_z))
        return CombinedTest(z, p, p_max / doubled, p_rmst / doubled, largest)

    def _most_extreme(self, z: Floats) -> Floats:
        highest: Floats = np.fmax.reduce(z, axis=1)
        if self.sides == 1:
            return highest
        lowest = np.fmin.reduce(z, axis=1)
        return np.where(-lowest > highest, lowest, highest)

    def _z_with(self, p: Floats, leaning: Floats) -> Floats:
        z: Floats = -ndtri(np.clip(p / self.sides, 1e-300, 1 - 1e-16))
        return np.copysign(z, leaning) if self.sides == 2 else z


def cox_fit(cox: Floats, margin: float) -> Fit:
    """From log ratios and their information."""
    return Fit(cox[0] - np.log(margin), cox[1] ** -0.5)
