"""Exact figures for a binomial count, by enumerating every count of responders at every look."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.comparison.simulating.spending import Spending
from workbench.comparison.simulating.stopping import evidence
from workbench.comparison.solving import TOO_HIGH
from workbench.comparison.summary import Stopping
from workbench.contracts.description import Expected
from workbench.contracts.drawing import EndpointPlan, Responders, Truth
from workbench.core import limits
from workbench.core.numerics import Flags, Floats, Integers
from workbench.sequential.binomial import advance
from workbench.sequential.crossing import Bounds, Stops
from workbench.sequential.solve import Boundaries


@dataclass(frozen=True)
class CountLooks:
    """Bounds on a binomial count, by look."""

    n: Sequence[int]
    reject_at_least: Sequence[int | None]
    reject_at_most: Sequence[int | None]
    futility_from: Sequence[int | None]
    futility_to: Sequence[int | None]


@dataclass(frozen=True)
class Exact:
    alpha: float
    power: float
    expected_n: Expected
    stopping: Mapping[str, Stopping]
    looks: CountLooks
    no_variance_at_ends: bool

    @classmethod
    def of(
        cls, alpha: float, null: Stops, alternative: Stops, looks: CountLooks, no_variance: bool
    ) -> "Exact":
        sizes, power = np.array(looks.n, float), min(float(alternative.efficacy.sum()), 1.0)
        expected = Expected(null.expected(sizes), alternative.expected(sizes))
        stopping = {"h0": Stopping.of(null), "h1": Stopping.of(alternative)}
        return cls(alpha, power, expected, stopping, looks, no_variance)


@dataclass(frozen=True)
class Enumeration:
    boundaries: Boundaries
    responders: Responders

    @classmethod
    def of(cls, plan: EndpointPlan, truth: Truth | None) -> "Enumeration | None":
        responders = plan.responders(truth)
        if not responders or responders.n[-1] * len(responders.n) > limits.ENUMERATED_COUNTS:
            return None
        return cls(plan.boundaries, responders)

    @property
    def _n(self) -> Integers:
        return self.responders.n

    @cached_property
    def _evidence(self) -> list[tuple[Floats, Floats]]:
        """By look, for 0 to n responders."""
        return [evidence(self.responders.z(int(n)), self.boundaries.rule.sides) for n in self._n]

    def alpha(self, bounds: Bounds) -> float:
        obeyed = bounds if self.boundaries.rule.binding else bounds.without_futility()
        return float(self._stops(obeyed, self.responders.null).efficacy.sum())

    def summary(self, bounds: Bounds) -> Exact:
        chances = self.responders.null, self.responders.alternative
        null, alternative = (self._stops(bounds, each) for each in chances)
        no_variance = bool(np.isinf(self._evidence[0][0][0]))
        return Exact.of(self.alpha(bounds), null, alternative, self._counts(bounds), no_variance)

    def warnings(self, exact: Exact, nominal: float) -> list[str]:
        if exact.alpha <= TOO_HIGH * nominal:
            return []
        real = f"the real type I error is {exact.alpha:.4g}, not {nominal:.4g}"
        return [f"{real}; {self.responders.remedy} mends it"]

    def calibrated(self, spending: Spending) -> Floats:
        """At each look, the lowest bound that keeps the exact error within that planned so far."""
        efficacy, mass, spent = np.empty(len(self._n)), np.ones(1), 0.0
        for look, (for_efficacy, for_futility) in enumerate(self._evidence):
            mass = advance(mass, int(self._n[look]), self.responders.null)
            allowed = spending.cumulative[look] - spent
            efficacy[look] = spending.lowest_bound(look, for_efficacy, mass, allowed)
            spent += mass[for_efficacy >= efficacy[look]].sum()
            mass[for_efficacy >= efficacy[look]] = 0
            if spending.binding:
                mass[for_futility < spending.bounds.futility[look]] = 0
        return efficacy

    def _regions(self, bounds: Bounds, look: int) -> tuple[Flags, Flags]:
        for_efficacy, for_futility = self._evidence[look]
        rejects = for_efficacy >= bounds.efficacy[look]
        is_last = look == len(self._n) - 1
        return rejects, ~rejects & (is_last | (for_futility < bounds.futility[look]))

    def _stops(self, bounds: Bounds, proportion: float) -> Stops:
        stops, mass = np.empty((2, len(self._n))), np.ones(1)
        for look, n in enumerate(self._n):
            mass = advance(mass, int(n), proportion)
            for row, region in enumerate(self._regions(bounds, look)):
                stops[row, look] = mass[region].sum()
                mass[region] = 0
        return Stops(stops[0], np.zeros(len(self._n)), stops[1])

    def _counts(self, bounds: Bounds) -> CountLooks:
        """The bounds as counts of responders. A count with no variance is in no region."""
        columns: dict[str, list[int | None]] = {}
        for look, n in enumerate(self._n):
            rejects, futile = self._regions(bounds, look)
            futile &= np.isfinite(self._evidence[look][0])
            above = np.arange(n + 1) > n * self.responders.null
            for key, region, end in (
                ("reject_at_least", rejects & above, 0),
                ("reject_at_most", rejects & ~above, -1),
                ("futility_from", futile, 0),
                ("futility_to", futile, -1),
            ):
                counts = np.flatnonzero(region)
                columns.setdefault(key, []).append(int(counts[end]) if len(counts) else None)
        return CountLooks(self._n.tolist(), **columns)
