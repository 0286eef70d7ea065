"""Survival on one treatment, and in an arm whose patients may switch to the other."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.core.numerics import Floats
from workbench.endpoints.survival.piecewise import Piecewise
from workbench.endpoints.survival.quadrature import quadrature

ALL_GONE = 40.0  # a cumulative hazard that leaves nobody: exp(−40) is 4e-18
# Cumulative hazards at which a panel ends. They are close together near 0, where a weight such as
# (1 − S)^0.5 has no derivative.
EARLY_LEVELS: Floats = 8.0 ** np.arange(-7.0, 0.0)
LEVELS: Floats = np.arange(1.0, ALL_GONE + 1, 3.0)


@dataclass(frozen=True)
class Hazard:
    """The cumulative hazard grows by `rates` per unit of t^shape: piecewise Weibull.

    With a shape of 1 it is piecewise exponential, and `rates` is the hazard itself.
    """

    rates: Piecewise
    shape: float = 1.0

    @cached_property
    def in_power_of_time(self) -> Piecewise:
        if self.shape == 1:
            return self.rates
        return Piecewise(self.rates.starts**self.shape, self.rates.values)

    def at(self, time: Floats) -> Floats:
        if self.shape == 1:
            return self.rates.at(time)
        return np.asarray(self.rates.at(time) * self.shape * time ** (self.shape - 1))

    def integral(self, time: Floats | float) -> Floats:
        return self.in_power_of_time.integral(time if self.shape == 1 else time**self.shape)

    def time_reaching(self, level: Floats | float) -> Floats:
        return np.asarray(self.in_power_of_time.time_reaching(level) ** (1 / self.shape))

    def __mul__(self, ratio: Piecewise) -> "Hazard":
        return Hazard(self.rates * ratio, self.shape)

    def end(self, after: float = 0.0) -> float:
        """When nobody is left of those alive at `after`, or else when the hazard ceases."""
        gone = float(self.time_reaching(self.integral(after) + ALL_GONE))
        return gone if np.isfinite(gone) else float(self.rates.starts[-1])

    @property
    def corners(self) -> Floats:
        """Where it is not smooth. A Weibull hazard is not so at 0, so panels close in on that."""
        if self.shape == 1:
            return self.rates.starts
        first, last = self.time_reaching(np.array([1e-10, ALL_GONE]))
        steps = int(np.log(last / first) / np.log(4)) + 2
        return np.append(self.rates.starts, np.geomspace(first, last, steps))


@dataclass(frozen=True)
class Curve:
    """S(t) = (cure + (1 − cure)·exp(−H(t)))^power: a mixture cure model (Berkson and Gage 1952).

    `power` multiplies the whole hazard, cure included, as a margin does under the null.
    """

    uncured: Hazard
    cure: float = 0.0
    power: float = 1.0

    def times(self, margin: float) -> "Curve":
        if self.cure:
            return replace(self, power=margin)
        return Curve(self.uncured * Piecewise.constant(margin))

    def cumulative_hazard(self, time: Floats) -> Floats:
        own = self.uncured.integral(time)
        if not self.cure:
            return own
        return np.asarray(-self.power * np.log1p((1 - self.cure) * np.expm1(-own)))

    def hazard(self, time: Floats) -> Floats:
        if not self.cure:
            return self.uncured.at(time)
        not_cured = (1 - self.cure) * np.exp(-self.uncured.integral(time))
        return np.asarray(self.power * self.uncured.at(time) * not_cured / (self.cure + not_cured))

    def survival(self, time: Floats) -> Floats:
        return np.exp(-self.cumulative_hazard(time))


@dataclass(frozen=True)
class Arm:
    """Patients who start on `own`, and from a time with the hazard `switching` are on `other`."""

    own: Curve
    other: Curve
    switching: Piecewise
    dropout: Piecewise
    max_follow_up: float

    @cached_property
    def switches(self) -> bool:
        return self.switching.total > 0

    @cached_property
    def is_censored(self) -> bool:
        return self.dropout.total > 0 or self.max_follow_up < np.inf

    def course(self, time: Floats) -> tuple[Floats, Floats]:
        """Survival, and the density of events, if nobody were lost."""
        unswitched = self.own.survival(time)
        if not self.switches:
            return unswitched, unswitched * self.own.hazard(time)
        unswitched = unswitched * np.exp(-self.switching.integral(time))
        switched = self._switched(time)
        events = unswitched * self.own.hazard(time) + switched * self.other.hazard(time)
        return unswitched + switched, events

    def observed(self, time: Floats) -> tuple[Floats, Floats]:
        """The share at risk, and the density of the events that are seen."""
        survival, events = self.course(time)
        if not self.is_censored:
            return survival, events
        followed = np.exp(-self.dropout.integral(time)) * (time <= self.max_follow_up)
        return survival * followed, events * followed

    @cached_property
    def hazards(self) -> list[Hazard]:
        """All that makes its curves bend."""
        acting = [self.own.uncured, self.other.uncured] if self.switches else [self.own.uncured]
        return acting + [Hazard(each) for each in (self.switching, self.dropout) if each.total]

    @cached_property
    def last_event(self) -> float:
        """A follow-up time after which no event is seen."""
        all_lost = float(self.dropout.time_reaching(ALL_GONE))
        return min(self._events_end, all_lost, self.max_follow_up)

    @cached_property
    def _events_end(self) -> float:
        own_end, other = self.own.uncured.end(), self.other.uncured
        if not self.switches:
            return own_end
        last_switch = Hazard(self.switching).end()
        if not self.own.cure and np.isinf(self.own.uncured.rates.total):
            last_switch = min(last_switch, own_end)
        return max(own_end, other.end(after=0.0 if self.other.cure else last_switch))

    def _switched(self, time: Floats) -> Floats:
        """The share switched and alive: ∫ (those who switch at s)·S_other(t)/S_other(s) ds."""
        edges, at_edges = self._switched_at_edges
        panel = np.searchsorted(edges, time, side="right") - 1
        staying, joining = self._over(edges[panel], time)
        return np.asarray(at_edges[panel] * staying + joining)

    @cached_property
    def _switched_at_edges(self) -> tuple[Floats, Floats]:
        # However long patients go on switching, their new hazard must be followed closely.
        other = self.other.uncured
        furthest = min(float(other.integral(self._events_end)), 2000.0)
        edges = [other.time_reaching(np.arange(ALL_GONE, furthest, 6.0))]
        for each in self.hazards:
            edges += [each.corners, each.time_reaching(LEVELS)]
        known = np.unique(np.concatenate(edges))
        known = known[np.isfinite(known)]
        shares = [0.0]
        for staying, joining in zip(*self._over(known[:-1], known[1:]), strict=True):
            shares.append(shares[-1] * staying + joining)
        return known, np.array(shares)

    def _over(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """Of those who had switched, the share who survive; and those who switch and survive."""
        at_end = self.other.cumulative_hazard(end)
        time, weight = quadrature(start, end)
        spent = self.own.cumulative_hazard(time) + self.switching.integral(time)
        to_come = at_end[..., None] - self.other.cumulative_hazard(time)
        joining = weight * self.switching.at(time) * np.exp(-spent - np.maximum(to_come, 0.0))
        return np.exp(self.other.cumulative_hazard(start) - at_end), joining.sum(axis=-1)
