"""A two-arm survival trial as a population: who enters when, and who has an event."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.endpoints.survival.piecewise import Piecewise
from workbench.numerics import Floats, positive_root

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(12)
# Cumulative hazards at which a panel ends: close together near 0, where a weight such as
# (1 − S)^0.5 has no derivative, and on until nobody is left.
_PANEL_LEVELS: Floats = np.concatenate([8.0 ** np.arange(-7, 0), np.arange(1.0, 41.0, 3.0)])


@dataclass(frozen=True)
class Accrual:
    """Entry over `duration` in proportion to `weights`, after a share `at_start` at time 0."""

    weights: Piecewise
    duration: float
    at_start: float

    @cached_property
    def density(self) -> Piecewise:
        """The share of all patients who enter per unit of time, after the start."""
        if self.duration == 0 or self.at_start == 1:
            return Piecewise.of(0.0, 1.0)
        during = self.weights.starts < self.duration
        scale = (1 - self.at_start) / self.weights.integral(self.duration)
        starts = np.append(self.weights.starts[during], self.duration)
        return Piecewise(starts, np.append(self.weights.values[during] * scale, 0.0))

    @property
    def initial_share(self) -> float:
        return 1.0 if self.duration == 0 else self.at_start

    def entered(self, time: Floats | float) -> Floats:
        """The share of patients who have entered by a calendar time."""
        return np.minimum(self.initial_share + self.density.integral(time), 1.0)


@dataclass(frozen=True)
class Arm:
    share: float
    hazard: Piecewise
    dropout: Piecewise

    @cached_property
    def leaving(self) -> Piecewise:
        return self.hazard + self.dropout

    def survival(self, time: Floats | float) -> Floats:
        return np.exp(-self.hazard.integral(time))

    def remaining(self, time: Floats | float) -> Floats:
        """The share of all patients who are in this arm, event-free and not lost."""
        return self.share * np.exp(-self.leaving.integral(time))


@dataclass(frozen=True)
class TrialModel:
    control_hazard: Piecewise
    hazard_ratio: Piecewise
    dropout: tuple[Piecewise, Piecewise]
    accrual: Accrual
    allocation: float

    @cached_property
    def arms(self) -> tuple[Arm, Arm]:
        """Control, then experimental."""
        share = 1 / (1 + self.allocation)
        return (
            Arm(share, self.control_hazard, self.dropout[0]),
            Arm(1 - share, self.control_hazard * self.hazard_ratio, self.dropout[1]),
        )

    def with_hazard_ratio(self, constant: float) -> "TrialModel":
        return replace(self, hazard_ratio=Piecewise.of(constant, 1.0))

    @cached_property
    def _breaks(self) -> Floats:
        """Follow-up times between which every integrand is smooth."""
        times = np.concatenate(
            [arm.leaving.starts for arm in self.arms]
            + [arm.leaving.time_reaching(_PANEL_LEVELS) for arm in self.arms]
        )
        return np.unique(times[np.isfinite(times)])

    @property
    def exhausted(self) -> float:
        """A calendar time by which all the events that will ever happen have happened."""
        return float(self._breaks[-1]) + self.accrual.duration

    def panels(self, cut: float, horizon: float = np.inf) -> Floats:
        """Edges of smooth stretches of follow-up time, from 0 to the horizon or the cut."""
        end = min(cut, horizon, float(self._breaks[-1]) if np.isinf(horizon) else np.inf)
        edges = [self._breaks, cut - self.accrual.density.starts, np.array([0.0, end])]
        if np.isfinite(horizon):
            # Few patients are followed to a late horizon, so variances are steep just before it.
            edges.append(end * (1 - 4.0 ** -np.arange(1, 12)))
        return np.unique(np.clip(np.concatenate(edges), 0.0, end))

    def event_probability(self, cut: float) -> float:
        """The share of all patients with an event observed by a calendar time."""
        edges = self.panels(cut)
        time, weight = quadrature(edges[:-1], edges[1:])
        events = sum(arm.remaining(time) * arm.hazard.at(time) for arm in self.arms)
        return float(np.sum(weight * events * self.accrual.entered(cut - time)))

    @cached_property
    def eventual_event_probability(self) -> float:
        return self.event_probability(self.exhausted)

    def time_of(self, event_probability: float) -> float:
        """When this share of patients is expected to have had an event; infinite if never."""
        if event_probability >= self.eventual_event_probability * (1 - 1e-12):
            return np.inf
        start = self.accrual.duration or self.exhausted / 40
        return positive_root(lambda cut: self.event_probability(cut) - event_probability, start)


def quadrature(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """Gauss–Legendre nodes and weights for each interval, along a new last axis."""
    half = (ends - starts)[..., None] / 2
    return starts[..., None] + half * (1 + _POINTS), half * _WEIGHTS
