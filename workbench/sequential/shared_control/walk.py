"""One arm's score from look to look, on every path of the control arm at once.

This is the recursion of Armitage, McPherson and Rowe (1969). It is run for each bridge with no
slope. A slope θ then only reweights it: the density at x is multiplied by
exp((θ(x − bridge) − θ²t/2)/(1 − ρ)), the likelihood ratio of a drift.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

from workbench.core.numerics import Floats
from workbench.sequential.shared_control.paths import ControlPaths

_REACH = 7.0  # standard deviations
_BLOCK = 40.0  # standard deviations of a step: within it, no exponential overflows


@cache
def legendre(nodes: int) -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(nodes)


def times_power(values: Floats, base: Floats, exponent: int) -> Floats:
    """By squaring, which is far quicker than NumPy's power."""
    while exponent:
        exponent, is_odd = divmod(exponent, 2)
        values = values * base if is_odd else values
        base = base * base if exponent else base
    return values


@dataclass(frozen=True)
class Walk:
    """An arm that is coming to a look. Bounds and points are scores, less the arm's mean."""

    paths: ControlPaths
    look: int
    points: Floats  # where it may have been at the look before
    mass: Floats  # [bridge, point]

    @classmethod
    def start(cls, paths: ControlPaths) -> "Walk":
        return cls(paths, 0, np.zeros(1), np.ones((len(paths.bridges), 1)))

    @cached_property
    def span(self) -> tuple[float, float]:
        """Where it can be at this look: within reach of the start, and of the look before."""
        whole = _REACH * math.sqrt(self.paths.information[self.look])
        step = _REACH * math.sqrt(self._gap(self.look))
        lowest, highest = self.points.min(initial=whole), self.points.max(initial=-whole)
        return max(-whole, lowest - step), min(whole, highest + step)

    def step_sd(self, look: int) -> float:
        return math.sqrt(self.paths.own_variance * self._gap(look))

    def _gap(self, look: int) -> float:
        t = self.paths.information
        return float(t[look] - (t[look - 1] if look else 0.0))

    def above(self, bound: float) -> Floats:
        """The chance of coming to this look and reaching the bound, as [bridge, slope]."""
        return self._chance(*self._between(bound, math.inf, self.step_sd(self.look)))

    def onward(self, low: float, high: float) -> tuple[Floats, "Walk"]:
        """The chance of going on between these bounds, and the arm as it comes to the next look."""
        finest = min(self.step_sd(self.look), self.step_sd(self.look + 1))
        points, mass = self._between(low, high, finest)
        return self._chance(points, mass), Walk(self.paths, self.look + 1, points, mass)

    def density(self, points: Floats) -> Floats:
        """At this look, as [bridge, point], with no slope.

        A step's density φ((y − x − d)/s) is φ((y − x)/s) times a factor of x and one of y. So the
        shifts d of all the bridges share one matrix product.
        """
        sd, shifts = self.step_sd(self.look), self._shifts
        band = np.abs(shifts).max() + 8 + self._steepest_step / sd
        found = np.zeros((len(shifts), len(points)))
        for origin, x, mass in self._blocks:
            y = points / sd - origin
            near = slice(*np.searchsorted(y, [x[0] - band, x[-1] + band]))
            gaps = y[near] - x[:, None]
            steps = np.where(np.abs(gaps) < band, np.exp(-(gaps**2) / 2), 0.0)
            arrived = shifts * y[near]
            np.exp(arrived, out=arrived)
            arrived *= mass @ (steps / (sd * math.sqrt(2 * math.pi)))
            found[:, near] += arrived
        return found

    @cached_property
    def _shifts(self) -> Floats:
        """Each bridge's step to this look, as a column of SDs."""
        bridges, look = self.paths.bridges, self.look
        steps = bridges[:, look] - (bridges[:, look - 1] if look else 0.0)
        return steps[:, None] / self.step_sd(look)

    @cached_property
    def _blocks(self) -> list[tuple[float, Floats, Floats]]:
        """Runs of its points: their middle, the points from there, and the mass with its factor."""
        before, shifts, found = self.points / self.step_sd(self.look), self._shifts, []
        starts = np.unique((before - before[:1]) // _BLOCK, return_index=True)[1]
        for start, end in pairwise([*starts, len(before)]):
            origin = (before[start] + before[end - 1]) / 2
            x = before[start:end] - origin
            factors = np.exp(-shifts * (x + shifts / 2))
            factors *= self.mass[:, start:end]
            found.append((origin, x, factors))
        return found

    def tilt(self, points: Floats) -> Floats:
        """The part of a slope's factor that depends on the point, as [point, slope]."""
        slopes, t = self.paths.slopes, self.paths.information[self.look]
        return np.asarray(
            np.exp(slopes * (points[:, None] - slopes * t / 2) / self.paths.own_variance)
        )

    @property
    def bridge_tilt(self) -> Floats:
        """The rest of it, as [bridge, slope]."""
        return self.paths.bridge_tilt(self.look)

    @property
    def _steepest_step(self) -> float:
        return float(self.paths.slopes[-1] * self._gap(self.look))

    def _between(self, low: float, high: float, finest: float) -> tuple[Floats, Floats]:
        low, high = max(low, self.span[0]), min(high, self.span[1])
        if low >= high:
            return np.zeros(0), np.zeros((len(self.mass), 0))
        nodes, weights = legendre(math.ceil(1.6 * (high - low) / finest) + 6)
        points = low + (nodes + 1) * (high - low) / 2
        return points, self.density(points) * (weights * (high - low) / 2)

    def _chance(self, points: Floats, mass: Floats) -> Floats:
        return np.asarray(mass @ self.tilt(points) * self.bridge_tilt)
