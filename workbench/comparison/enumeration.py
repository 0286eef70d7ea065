"""Exact figures for binomial counts, by enumerating every count of responders at every look."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from workbench.comparison.real import Rates
from workbench.comparison.simulating.spending import Spending
from workbench.comparison.simulating.stopping import evidence, tails
from workbench.comparison.summary import Stopping
from workbench.contracts.description import Expected
from workbench.contracts.drawing import EndpointPlan, Responders, Truth
from workbench.core import limits
from workbench.core.numerics import Flags, Floats
from workbench.sequential.binomial import binomial_chances
from workbench.sequential.crossing import Bounds, Stops
from workbench.sequential.solve import Boundaries

_NEGLIGIBLE = 1e-18  # the chance of a count, as a share of the likeliest one's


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
    _known: dict[tuple[object, ...], Stops] = field(default_factory=dict)

    @classmethod
    def of(cls, plan: EndpointPlan, truth: Truth | None) -> "Enumeration | None":
        responders = plan.responders(truth)
        if not responders:
            return None
        most, looks = responders.n[:, -1], responders.n.shape[1]
        spreads = [most * each * (1 - each) for each in np.array(responders[1:3])]
        likely = np.minimum(most + 1, 18 * np.sqrt(np.max(spreads, axis=0)) + 20).prod()
        is_small = max(most.max(), likely) * looks <= limits.ENUMERATED_COUNTS
        return cls(plan.boundaries, responders) if is_small else None

    def errors(self, bounds: Bounds) -> Stops:
        """Under the worst null, as the type I error counts them."""
        obeyed = bounds if self.boundaries.rule.binding else bounds.without_futility()
        return max(
            (self._stops(obeyed, each) for each in self._nulls), key=lambda of: of.efficacy.sum()
        )

    @property
    def _nulls(self) -> list[tuple[float, ...]]:
        return [self.responders.null, *self.responders.other_nulls]

    def alpha(self, bounds: Bounds) -> float:
        return float(self.errors(bounds).efficacy.sum())

    def overspends(self, spending: Spending) -> bool:
        """Whether its bounds give either tail more than its share."""
        above, below, _ = self.errors(spending.bounds)
        return bool(max(above.sum(), below.sum()) > spending.allowed[-1] * (1 + 1e-9))

    def rates(self, bounds: Bounds, lean: float) -> Rates:
        """`lean` is the sign of z that claims benefit."""
        errors, power = self.errors(bounds), self._stops(bounds, self.responders.alternative)
        benefit = float((errors.above if lean > 0 else errors.below).sum())
        return Rates(
            alpha=self.alpha(bounds),
            power=min(float(power.efficacy.sum()), 1.0),
            alpha_benefit=benefit if bounds.sides == 2 else None,
        )

    def summary(self, bounds: Bounds) -> Exact:
        """Of a single arm, whose bounds can be put as counts."""
        chances = self.responders.null, self.responders.alternative
        null, alternative = (self._stops(bounds, each) for each in chances)
        no_variance = bool(np.isnan(self._z_of_every_count(0)[0]))
        return Exact.of(self.alpha(bounds), null, alternative, self._counts(bounds), no_variance)

    def calibrated(self, spending: Spending) -> Floats:
        """At each look, the lowest bound that keeps the exact error within that planned so far."""
        return np.asarray(np.max([self._lowest(spending, each) for each in self._nulls], axis=0))

    def _lowest(self, spending: Spending, null: Sequence[float]) -> Floats:
        planned, efficacy = spending.bounds, []
        spent = np.zeros(planned.sides)
        for look, (z, mass) in enumerate(self._looks(null)):
            values = tails(z, planned.sides).reshape(planned.sides, -1)
            efficacy.append(spending.lowest_bound(look, values, mass.ravel(), spent))
            spent += (values >= efficacy[-1]) @ mass.ravel()
            for_efficacy, for_futility = evidence(z, planned.sides)
            mass[for_efficacy >= efficacy[-1]] = 0
            if spending.binding:
                mass[for_futility < planned.futility[look]] = 0
        return np.array(efficacy)

    def _looks(self, chances: Sequence[float]) -> Iterator[tuple[Floats, Floats]]:
        """z and the chance of each likely set of counts. The caller clears those that stop."""
        sizes, arms = self.responders.n, range(len(chances))
        mass, least = np.ones([1] * len(arms)), [0] * len(arms)
        for look, added in enumerate(np.diff(sizes, prepend=0).T):
            for arm in arms:
                first, stage = binomial_chances(int(added[arm]), chances[arm])
                mass = np.apply_along_axis(np.convolve, arm, mass, stage)
                own = mass.sum(axis=tuple(each for each in arms if each != arm))
                kept = np.flatnonzero(own >= _NEGLIGIBLE * own.max())
                mass = mass.take(range(kept[0], kept[-1] + 1), axis=arm)
                least[arm] += first + int(kept[0])
            shares = [(least[arm] + np.arange(mass.shape[arm])) / sizes[arm, look] for arm in arms]
            yield self.responders.z(look, np.ix_(*shares)), mass

    def _regions(self, bounds: Bounds, look: int, z: Floats) -> tuple[Flags, Flags]:
        for_efficacy, for_futility = evidence(z, bounds.sides)
        rejects = for_efficacy >= bounds.efficacy[look]
        is_last = look == len(bounds.efficacy) - 1
        return rejects, ~rejects & (is_last | (for_futility < bounds.futility[look]))

    def _stops(self, bounds: Bounds, chances: tuple[float, ...]) -> Stops:
        key = *chances, *bounds.efficacy, *bounds.futility[:-1]
        if key not in self._known:
            by_look = []
            for look, (z, mass) in enumerate(self._looks(chances)):
                rejects, futile = self._regions(bounds, look, z)
                below = rejects & (z < 0) & (bounds.sides == 2)
                by_look.append([mass[each].sum() for each in (rejects & ~below, below, futile)])
                mass[rejects | futile] = 0
            self._known[key] = Stops(*np.array(by_look).T)
        return self._known[key]

    def _z_of_every_count(self, look: int) -> Floats:
        n = self.responders.n[0, look]
        return self.responders.z(look, [np.arange(n + 1) / n])

    def _counts(self, bounds: Bounds) -> CountLooks:
        """The bounds as counts of responders. A count with no variance is in no region."""
        columns: dict[str, list[int | None]] = {}
        [sizes], [null] = self.responders.n, self.responders.null
        for look, n in enumerate(sizes):
            z = self._z_of_every_count(look)
            rejects, futile = self._regions(bounds, look, z)
            futile &= np.isfinite(z)
            above = np.arange(n + 1) > n * null
            for key, region, end in (
                ("reject_at_least", rejects & above, 0),
                ("reject_at_most", rejects & ~above, -1),
                ("futility_from", futile, 0),
                ("futility_to", futile, -1),
            ):
                counts = np.flatnonzero(region)
                columns.setdefault(key, []).append(int(counts[end]) if len(counts) else None)
        return CountLooks(sizes.tolist(), **columns)
