"""One proportion by enumeration: every count of responders at every look."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import gammaln

from workbench import limits
from workbench.designs.single.calibration import lowest_bound, with_efficacy
from workbench.designs.single.stopping import evidence
from workbench.endpoints.formula.evaluation import FormulaEndpoint
from workbench.endpoints.formula.plan import FormulaPlan
from workbench.endpoints.plan import Plan
from workbench.numerics import Flags, Floats, Integers
from workbench.sequential.crossing import Bounds


@dataclass(frozen=True)
class Enumeration:
    plan: FormulaPlan

    @classmethod
    def of(cls, plan: Plan) -> "Enumeration | None":
        """Any one-sample method for a proportion qualifies, if it states its statistic."""
        if not isinstance(plan, FormulaPlan):
            return None
        method = plan.formula.method
        binomial = method.scale == "proportion" and method.samples == 1 and not method.events
        feasible = plan.sizes.size * plan.boundaries.looks <= limits.ENUMERATED_COUNTS
        return cls(plan) if binomial and feasible and "statistic" in method.parts else None

    @cached_property
    def _n(self) -> Integers:
        return np.asarray(self.plan.whole_sizes()["n"])

    @cached_property
    def _evidence(self) -> list[tuple[Floats, Floats]]:
        """By look, for 0 to n responders."""
        plan = self.plan
        z = (plan.formula.part("statistic", np.arange(n + 1) / n, int(n)) for n in self._n)
        return [evidence(plan.orientation * each, plan.request.rule.sides) for each in z]

    def alpha(self, bounds: Bounds) -> float:
        bounds = bounds if self.plan.request.rule.binding else bounds.without_futility()
        return float(self._stops(bounds, self.plan.formula.endpoint.null)[0].sum())

    def summary(self, calibrate: bool, truth: FormulaEndpoint | None) -> dict[str, Any]:
        """The figures of the design that is simulated."""
        bounds = self.calibrated() if calibrate else self.plan.boundaries.bounds
        null, proportion = self.plan.formula.endpoint.null, self.plan.effect_under(truth)
        stops = {"h0": self._stops(bounds, null), "h1": self._stops(bounds, proportion)}
        return {
            "alpha": self.alpha(bounds),
            "power": stops["h1"][0].sum(),
            "expected_n": {key: each.sum(axis=0) @ self._n for key, each in stops.items()},
            "stopping": {
                key: {"efficacy": each[0], "futility": each[1]} for key, each in stops.items()
            },
            "looks": self._counts(bounds),
            "no_variance_at_ends": bool(np.isinf(self._evidence[0][0][0])),
        }

    def calibrated(self) -> Bounds:
        """At each look, the lowest bound that keeps the exact error within that planned so far."""
        boundaries = self.plan.boundaries
        efficacy, mass, spent = np.empty(boundaries.looks), np.ones(1), 0.0
        for look, (for_efficacy, for_futility) in enumerate(self._evidence):
            mass = _advance(mass, int(self._n[look]), self.plan.formula.endpoint.null)
            allowed = boundaries.alpha_spent[look] - spent
            efficacy[look] = lowest_bound(
                for_efficacy, mass, allowed, boundaries.bounds.efficacy[look]
            )
            spent += mass[for_efficacy >= efficacy[look]].sum()
            mass[for_efficacy >= efficacy[look]] = 0
            if boundaries.rule.binding:
                mass[for_futility < boundaries.bounds.futility[look]] = 0
        return with_efficacy(boundaries, efficacy)

    def _regions(self, bounds: Bounds, look: int) -> tuple[Flags, Flags]:
        for_efficacy, for_futility = self._evidence[look]
        rejects = for_efficacy >= bounds.efficacy[look]
        return rejects, ~rejects & (
            (for_futility < bounds.futility[look]) | (look == len(self._n) - 1)
        )

    def _stops(self, bounds: Bounds, proportion: float) -> Floats:
        """Rows: the chance of stopping at each look for efficacy, and for futility."""
        stops, mass = np.empty((2, len(self._n))), np.ones(1)
        for look, n in enumerate(self._n):
            mass = _advance(mass, int(n), proportion)
            for row, region in enumerate(self._regions(bounds, look)):
                stops[row, look] = mass[region].sum()
                mass[region] = 0
        return stops

    def _counts(self, bounds: Bounds) -> dict[str, list[int | None]]:
        """The bounds as counts of responders. A count with no variance is in no region."""
        columns: dict[str, list[int | None]] = {}
        for look, n in enumerate(self._n):
            rejects, futile = self._regions(bounds, look)
            futile &= np.isfinite(self._evidence[look][0])
            above = np.arange(n + 1) > n * self.plan.formula.endpoint.null
            for key, region, end in (
                ("reject_at_least", rejects & above, 0),
                ("reject_at_most", rejects & ~above, -1),
                ("futility_from", futile, 0),
                ("futility_to", futile, -1),
            ):
                counts = np.flatnonzero(region)
                columns.setdefault(key, []).append(int(counts[end]) if len(counts) else None)
        return {"n": [int(n) for n in self._n], **columns}


def _advance(mass: Floats, n: int, proportion: float) -> Floats:
    """The distribution of responders among n, from that among the patients seen before."""
    added = n - (len(mass) - 1)
    k = np.arange(added + 1)
    ways = gammaln(added + 1) - gammaln(k + 1) - gammaln(added - k + 1)
    stage = np.exp(ways + k * np.log(proportion) + (added - k) * np.log1p(-proportion))
    advanced = np.zeros(n + 1)
    before, now = np.flatnonzero(mass > 1e-40), np.flatnonzero(stage > 1e-40)
    if len(before):
        combined = np.convolve(mass[before[0] : before[-1] + 1], stage[now[0] : now[-1] + 1])
        advanced[before[0] + now[0] :][: len(combined)] = combined
    return advanced
