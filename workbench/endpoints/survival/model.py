"""A two-arm survival trial in the large: who enters when, and who is at risk at a data cut."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.endpoints.survival.piecewise import NEVER, Piecewise
from workbench.endpoints.survival.population import Population
from workbench.endpoints.survival.quadrature import Panels
from workbench.numerics import Floats, positive_root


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
            return NEVER
        during = self.weights.starts < self.duration
        scale = (1 - self.at_start) / self.weights.integral(self.duration)
        starts = np.append(self.weights.starts[during], self.duration)
        return Piecewise(starts, np.append(self.weights.values[during] * scale, 0.0))

    @property
    def initial_share(self) -> float:
        return 1.0 if self.duration == 0 else self.at_start

    @property
    def last_rate(self) -> float:
        """The last density that is not 0; or 0, if everyone enters at the start."""
        rates = self.density.values[self.density.values > 0]
        return float(rates[-1]) if len(rates) else 0.0

    def extended(self, factor: float) -> "Accrual":
        """Going on at its last rate, until it has this multiple of the patients."""
        rates = Piecewise(self.density.starts, np.append(self.density.values[:-1], self.last_rate))
        duration = self.duration + (factor - 1) / self.last_rate
        return Accrual(rates, duration, self.at_start / factor)

    def entered(self, time: Floats | float) -> Floats:
        """The share of patients who have entered by a calendar time."""
        return np.minimum(self.initial_share + self.density.integral(time), 1.0)


@dataclass(frozen=True)
class RiskSets:
    """At each follow-up time, as shares of all the trial's patients: [stratum, arm, panel, node].

    They are as if everyone had entered at the start. At the cut, only `entered` of them are seen.
    """

    panels: Panels
    at_risk: Floats
    events: Floats  # a density
    entered: Floats  # [panel, node]

    def pooled(self) -> "RiskSets":
        at_risk, events = self.at_risk.sum(axis=0)[None], self.events.sum(axis=0)[None]
        return replace(self, at_risk=at_risk, events=events)

    def seen(self, values: Floats) -> Floats:
        """The integral over what the cut shows."""
        return self.panels.total(self.entered * values)


@dataclass(frozen=True)
class TrialModel:
    population: Population
    accrual: Accrual
    allocation: float

    @cached_property
    def shares(self) -> Floats:
        """Of all patients, as [stratum, arm]."""
        control = 1 / (1 + self.allocation)
        return np.outer([each.share for each in self.population.strata], [control, 1 - control])

    @property
    def exhausted(self) -> float:
        """A calendar time by which all the events that will ever be seen have happened."""
        return self.population.last_event + self.accrual.duration

    def risk_sets(
        self, cut: float, until: float | None = None, breaks: Sequence[float] = ()
    ) -> RiskSets:
        """At a calendar time, with follow-up `until` a horizon, and panels that end at `breaks`."""
        end = min(cut, self.population.last_event if until is None else until)
        stated = np.array([0.0, end, *breaks])
        edges = [self.population.breaks, cut - self.accrual.density.starts, stated]
        panels = Panels.between(np.unique(np.clip(np.concatenate(edges), 0.0, end)))
        strata = self.population.strata
        found = np.array([[arm.observed(panels.time) for arm in each.arms] for each in strata])
        found *= self.shares[:, :, None, None, None]
        entered = self.accrual.entered(cut - panels.time)
        return RiskSets(panels, found[:, :, 0], found[:, :, 1], entered)

    def event_shares(self, cut: float) -> Floats:
        """The shares of all patients with an event seen by a calendar time, as [stratum, arm]."""
        sets = self.risk_sets(cut)
        return sets.seen(sets.events)

    def event_probability(self, cut: float) -> float:
        return float(self.event_shares(cut).sum())

    @cached_property
    def eventual_event_probability(self) -> float:
        return self.event_probability(self.exhausted)

    def time_of(self, event_probability: float) -> float:
        """When this share of patients is expected to have had an event; infinite if never."""
        if event_probability >= self.eventual_event_probability * (1 - 1e-12):
            return np.inf

        def excess(cut: float) -> float:
            return self.event_probability(cut) - event_probability

        return positive_root(excess, self.accrual.duration or self.exhausted / 40)
