"""Royston and Parmar's (2002) model: the log cumulative hazard as a natural spline in log time.

The experimental arm adds a spline of its own, so that its hazard ratio can change with time.
The log-likelihood is concave, and Newton's method finds its maximum.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from workbench.core.errors import ScenarioError
from workbench.core.numerics import Flags, Floats
from workbench.endpoints.survival.quadrature import quadrature
from workbench.trial_data.trial import Trial

_MOST_DISTINCT_TIMES = 5000


class Grouped(NamedTuple):
    """Patients who share an arm, an outcome and (in a large trial, nearly) a time."""

    log_time: Floats
    arm: Floats
    patients: Floats
    events: Floats
    log_event_times: Floats


def grouped(trial: Trial) -> Grouped:
    read = trial.description
    for role, arm in (("control", read.control), ("experimental", read.experimental)):
        if not arm.events:
            raise ScenarioError(f"the {role} arm has no events, so no model can be fitted to it")
    if not (trial.time > 0).any():
        raise ScenarioError("every time is 0, so no model can be fitted")
    return grouped_times(trial.time, trial.event, trial.experimental)


def grouped_times(time: Floats, event: Flags, experimental: Flags) -> Grouped:
    # An event at time 0 has no logarithm; it is put halfway to the first positive time.
    used = event | (time > 0)
    log_time = np.log(np.maximum(time[used], time[time > 0].min() / 2))
    distinct, place = np.unique(log_time, return_inverse=True)
    if len(distinct) > _MOST_DISTINCT_TIMES:
        place = (
            (log_time - distinct[0]) / (distinct[-1] - distinct[0]) * _MOST_DISTINCT_TIMES
        ).astype(int)
    kinds, group = np.unique(4 * place + 2 * experimental[used] + event[used], return_inverse=True)
    patients = np.bincount(group).astype(float)
    mean_log_time = np.bincount(group, log_time) / patients
    return Grouped(
        mean_log_time,
        (kinds >> 1 & 1) * 1.0,
        patients,
        patients * (kinds & 1),
        np.sort(log_time[event[used]]),
    )


@dataclass(frozen=True)
class Basis:
    """Each parameter is the height of a spline at one of its knots."""

    baseline: Floats
    effect: Floats

    @classmethod
    def of(cls, data: Grouped, df: int, effect_df: int | None) -> "Basis":
        """Knots at centiles of the log event times.

        An `effect_df` of 0 is proportional hazards, and None is one curve for all.
        """
        return cls(
            *(
                np.unique(np.quantile(data.log_event_times, np.linspace(0, 1, each + 1)))
                for each in (df, -1 if effect_df is None else effect_df)
            )
        )

    def at(self, log_time: Floats, arm: Floats | float, derivative: int = 0) -> Floats:
        own = _natural_spline(self.effect, log_time, derivative) * np.reshape(arm, (-1, 1))
        return np.hstack([_natural_spline(self.baseline, log_time, derivative), own])


def _natural_spline(knots: Floats, x: Floats, derivative: int) -> Floats:
    """Straight beyond the outer knots."""
    if len(knots) <= 1:
        return np.full((len(x), len(knots)), 1.0 - derivative)
    spline, inside = (
        CubicSpline(knots, np.eye(len(knots)), bc_type="natural"),
        np.clip(x, knots[0], knots[-1]),
    )
    return np.asarray(
        spline(inside, 1)
        if derivative
        else spline(inside) + (x - inside)[:, None] * spline(inside, 1)
    )


@dataclass(frozen=True)
class Fit:
    basis: Basis
    coefficients: Floats
    covariance: Floats
    log_likelihood: float  # but for a constant

    @property
    def aic(self) -> float:
        return 2 * (len(self.coefficients) - self.log_likelihood)

    def cumulative_hazard(self, time: Floats, arm: int) -> Floats:
        return np.exp(np.minimum(self.basis.at(np.log(time), arm) @ self.coefficients, 300))

    def rmst_differences(self, horizons: Floats) -> tuple[Floats, Floats]:
        """Experimental minus control, with variances by the delta method."""
        differences, gradients = (
            np.zeros(len(horizons)),
            np.zeros((len(horizons), len(self.coefficients))),
        )
        edges = np.concatenate([[0], np.geomspace(1e-6, 0.05, 10), np.linspace(0.1, 1, 19)])
        nodes, weights = (each.ravel() for each in quadrature(edges[:-1], edges[1:]))
        for index in np.flatnonzero(horizons > 0):
            time = horizons[index] * nodes
            for arm, sign in ((0, -1), (1, 1)):
                hazard = self.cumulative_hazard(time, arm)
                strips = sign * horizons[index] * weights * np.exp(-hazard)
                differences[index] += strips.sum()
                gradients[index] -= (strips * hazard) @ self.basis.at(np.log(time), arm)
        return differences, ((gradients @ self.covariance) * gradients).sum(axis=1)


def fit(data: Grouped, df: int, effect_df: int | None) -> Fit | None:
    """None if the data are too few for a maximum to exist."""
    basis, failed = Basis.of(data, df, effect_df), data.events > 0
    height, slope = (
        basis.at(data.log_time, data.arm),
        basis.at(data.log_time[failed], data.arm[failed], 1),
    )
    events = data.events[failed]

    def log_likelihood(coefficients: Floats) -> float:
        eta, rise = height @ coefficients, slope @ coefficients
        if rise.min() <= 0 or eta.max() > 300:
            return -np.inf
        return float(data.events @ eta + events @ np.log(rise) - data.patients @ np.exp(eta))

    log_rate = np.log(events.sum() / (data.patients @ np.exp(data.log_time)))
    coefficients = np.append(basis.baseline + log_rate, np.zeros(len(basis.effect)))
    best = log_likelihood(coefficients)
    for _ in range(60 if np.isfinite(best) else 0):
        expected, rise = data.patients * np.exp(height @ coefficients), slope @ coefficients
        score = (data.events - expected) @ height + (events / rise) @ slope
        information = height.T * expected @ height + slope.T * (events / rise**2) @ slope
        if np.linalg.cond(information) > 1e12:
            return None
        step = np.linalg.solve(information, score)
        if score @ step < 1e-12 * events.sum():
            return Fit(
                basis, coefficients + step, np.asarray(np.linalg.inv(information), float), best
            )
        while log_likelihood(coefficients + step) < best:
            step /= 2
        coefficients = coefficients + step
        best = log_likelihood(coefficients)
    return None
