"""How an adaptive trial is expected to run, by integration over the interim result."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from workbench.contracts.forecast import Forecast
from workbench.core.numerics import Floats
from workbench.designs.reestimation.zone import ZONES, Adaptation
from workbench.sequential.crossing import Bounds, Stops


class Onward(NamedTuple):
    """The trials that go on past the last interim look, as the nodes of a quadrature."""

    z1: Floats
    mass: Floats
    size: Floats  # as a multiple of the planned one
    power: Floats


@dataclass(frozen=True)
class Zone:
    probability: float
    power: float | None


@dataclass(frozen=True, kw_only=True)
class AdaptiveForecast(Forecast):
    """Its `amounts` are those of a trial that does not grow."""

    adaptation: Adaptation
    grown: Callable[[Floats], Mapping[str, Floats]]  # the amounts at the last look, by its size

    @cached_property
    def _onward(self) -> Onward:
        return self._onward_within(self.bounds)

    @cached_property
    def stops(self) -> Stops:
        return self._stops(self.bounds, self._onward)

    @cached_property
    def ignoring_futility(self) -> Stops:
        bounds = self.bounds.without_futility()
        return self._stops(bounds, self._onward_within(bounds))

    def expected(self, amount: str) -> float:
        added = self.grown(self._onward.size)[amount] - self.amounts[amount][-1]
        return super().expected(amount) + float(self._onward.mass @ added)

    def zones(self) -> dict[str, Zone]:
        onward, found = self._onward, {}
        places = self.adaptation.zone(onward.z1)
        for place, name in enumerate(ZONES):
            mass = onward.mass * (places == place)
            chance = float(mass.sum())
            found[name] = Zone(chance, float(mass @ onward.power) / chance if chance else None)
        return found

    def _stops(self, bounds: Bounds, onward: Onward) -> Stops:
        stops = bounds.stops(self.information, self.means)
        stops.above[-1] = onward.mass @ onward.power
        stops.futility[-1] = onward.mass @ (1 - onward.power)
        return stops

    def _onward_within(self, bounds: Bounds) -> Onward:
        """The bounds and means are of z over its SD, and the rule is of z itself.

        So with w the last stage's own normal deviate, z₂ is a line in z₁, plus SD·w. The mean of
        w grows as the root of the stage's size.
        """
        rule, means, t = self.adaptation, self.means, float(self.information[-2])
        early_sd, sd = np.broadcast_to(self.sds, means.shape)[-2:]
        corners = np.array(rule.corners()) / early_sd
        scaled, mass = bounds.running_at_last_interim(self.information, means, corners)
        z1 = early_sd * scaled
        size = rule.size(z1)
        carried = (sd * math.sqrt(t) * scaled - math.sqrt(rule.t) * z1) / math.sqrt(1 - rule.t)
        gain = (means[-1] - math.sqrt(t) * means[-2]) / math.sqrt(1 - t)
        spread = sd * math.sqrt((1 - t) / (1 - rule.t))
        mean = gain * np.sqrt((size - rule.t) / (1 - rule.t))
        return Onward(z1, mass, size, ndtr(mean - (rule.needed(z1, size) - carried) / spread))
