"""A two-arm survival trial in the large: who enters when, and who is at risk at a data cut."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.core.numerics import Floats, positive_roots
from workbench.endpoints.survival.piecewise import NEVER, Piecewise
from workbench.endpoints.survival.population import Population
from workbench.endpoints.survival.quadrature import Panels

_NODES_KEPT = 1_000_000  # in the risk sets of one model
_BREAKS_SHARED = 300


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

    @cached_property
    def quantiles(self) -> Floats:
        """The middle time of entry of each eighth of the patients."""
        later = (np.arange(8) + 0.5) / 8 - self.initial_share
        return np.where(later > 0, self.density.time_reaching(np.maximum(later, 1e-9)), 0.0)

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

    def is_same_as(self, other: "TrialModel") -> bool:
        own, theirs = self.accrual, other.accrual
        return (
            self.population is other.population
            and own.weights is theirs.weights
            and (own.duration, own.at_start) == (theirs.duration, theirs.at_start)
            and self.allocation == other.allocation
        )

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
        key = cut, until, *breaks
        known = self._known_risk_sets
        if key not in known:
            while len(known) * self._nodes > _NODES_KEPT:
                known.pop(next(iter(known)), None)
            known[key] = self._risk_sets(cut, until, breaks)
        return known[key]

    @cached_property
    def _nodes(self) -> int:
        """About those of one cut."""
        return self.shares.size * len(self.population.breaks) * 12

    @cached_property
    def _strata_apart(self) -> list["TrialModel"]:
        """Empty unless each has so many breaks of its own that sharing them is slow."""
        strata = self.population.strata
        if len(strata) == 1 or len(self.population.breaks) < _BREAKS_SHARED:
            return []
        return [replace(self, population=Population((each,))) for each in strata]

    @cached_property
    def _known_risk_sets(self) -> dict[tuple[float | None, ...], RiskSets]:
        """Each test and each formula asks for those of the same looks."""
        return {}

    def _risk_sets(self, cut: float, until: float | None, breaks: Sequence[float]) -> RiskSets:
        end = min(cut, self.population.last_event if until is None else until)
        panels = self._panels(np.array([cut]), end, breaks)
        return self._at(panels, self.accrual.entered(cut - panels.time))

    def coming_into_view(self, cut: float) -> Iterator[RiskSets]:
        """Parts whose `seen` add up to the derivative, by the cut, of what the cut shows."""
        sets = self.risk_sets(cut)
        yield replace(sets, entered=self.accrual.density.at(cut - sets.panels.time))
        if share := self.accrual.initial_share:
            one = np.ones((1, 1))
            yield self._at(Panels(cut * one, one), share * one)

    def _at(self, panels: Panels, entered: Floats) -> RiskSets:
        strata = self.population.strata
        found = np.array([[arm.observed(panels.time) for arm in each.arms] for each in strata])
        found *= self.shares[:, :, None, None, None]
        return RiskSets(panels, found[:, :, 0], found[:, :, 1], entered)

    def event_shares(self, cut: float) -> Floats:
        """The shares of all patients with an event seen by a calendar time, as [stratum, arm]."""
        if self._strata_apart:
            return np.vstack([each.event_shares(cut) for each in self._strata_apart])
        sets = self.risk_sets(cut)
        return sets.seen(sets.events)

    def event_probability(self, cut: float) -> float:
        return float(self.event_shares(cut).sum())

    @cached_property
    def eventual_event_probability(self) -> float:
        return self.event_probability(self.exhausted)

    def times_of(self, probabilities: Floats) -> Floats:
        """When these shares of patients are expected to have had an event; infinite if never."""
        is_reached = probabilities < self.eventual_event_probability * (1 - 1e-12)
        times = np.full(len(probabilities), np.inf)
        if is_reached.any():
            # A hair less, so that where the events pause, it is the start of the pause.
            targets = probabilities[is_reached] * (1 - 1e-13)
            times[is_reached] = positive_roots(
                self._events_by, targets, self._rough_times(targets), self.exhausted
            )
        return times

    def _rough_times(self, probabilities: Floats) -> Floats:
        """A start for the search: from the eventual events, and a few times of entry."""
        if self._strata_apart:
            return np.full(len(probabilities), self.accrual.duration or self.exhausted / 40)
        sets = self.risk_sets(self.exhausted)
        time = sets.panels.time.ravel()
        shares = (sets.events.sum(axis=(0, 1)) * sets.panels.weight).ravel()
        so_far, entries = shares.cumsum() - shares / 2, self.accrual.quantiles
        cuts = np.sort(np.concatenate([time[1:], entries + time[0]]))
        reached = np.interp(cuts - entries[:, None], time, so_far, left=0.0).mean(axis=0)
        return np.asarray(np.interp(probabilities, reached, cuts))

    def _events_by(self, cuts: Floats) -> tuple[Floats, Floats]:
        """The share with an event by each calendar time, and the rate at which it then grows."""
        if self._strata_apart:
            shares, rates = np.sum([each._events_by(cuts) for each in self._strata_apart], axis=0)
            return shares, rates
        panels = self._panels(cuts, min(float(cuts.max()), self.population.last_event))
        since_entry = cuts[:, None, None] - panels.time
        events = np.where(since_entry >= 0, self._event_density(panels.time), 0.0)
        since_entry = np.maximum(since_entry, 0.0)
        rates = panels.total(events * self.accrual.density.at(since_entry))
        if self.accrual.initial_share:
            rates = rates + self.accrual.initial_share * self._event_density(cuts)
        return panels.total(events * self.accrual.entered(since_entry)), rates

    def _event_density(self, time: Floats) -> Floats:
        arms = zip(self.population.arms, self.shares.ravel(), strict=True)
        return np.asarray(sum(share * arm.observed(time)[1] for arm, share in arms))

    def _panels(self, cuts: Floats, end: float, breaks: Sequence[float] = ()) -> Panels:
        entries = np.subtract.outer(cuts, self.accrual.density.starts).ravel()
        edges = np.sort(np.concatenate([self.population.breaks, entries, [0.0, end, *breaks]]))
        inner = edges[1:][(edges[1:] > edges[:-1]) & (edges[1:] > 0) & (edges[1:] <= end)]
        return Panels.between(np.concatenate([[0.0], inner]))
