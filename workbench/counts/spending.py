"""From a stopping rule to counts: each look stops at as many as it may."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.core.numerics import Floats
from workbench.counts.bounds import CountBounds, Look, exact_z
from workbench.sequential.binomial import advance

_DUST = 1e-9  # so that an error that is spent exactly is not lost to rounding


@dataclass(frozen=True)
class Limit:
    """One bound at one look, by one of these; or by none, if the look has no such bound."""

    spent: float | None = None  # the most error so far, of one tail if it is alpha
    z: float | None = None
    count: int | None = None
    posterior: tuple[float, float, float] | None = None  # the chance, and its beta prior

    def at(self, n: int, null: float, rejects: bool) -> "Limit":
        """With any posterior chance put as a count of n."""
        if self.posterior is None:
            return self
        from scipy.special import betainc

        (threshold, a, b), counts = self.posterior, np.arange(n + 1)
        beyond = betainc(b + n - counts, a + counts, 1 - null)
        below = int((beyond < threshold).sum() if rejects else (beyond <= threshold).sum() - 1)
        return Limit(count=below) if 0 <= below <= n else Limit()


class Attained(NamedTuple):
    bounds: CountBounds
    alpha: float
    power: float


@dataclass(frozen=True)
class Spender:
    """The chances are those of an outcome that favours the design's side."""

    null: float
    alternative: float
    sides: int
    binding: bool

    def spend(
        self, sizes: Sequence[int], efficacy: Sequence[Limit], futility: Sequence[Limit]
    ) -> Attained:
        """Alpha ignores nonbinding futility. Beta is spent with both bounds obeyed."""
        null, alternative, looks = np.ones(1), np.ones(1), []
        above = below = beta = power = 0.0
        for n, to_reject, to_stop in zip(sizes, _active(efficacy), _active(futility), strict=True):
            to_reject, to_stop = to_reject.at(n, self.null, True), to_stop.at(n, self.null, False)
            null = advance(null, n, self.null)
            alternative = advance(alternative, n, self.alternative)
            high = self._high(to_reject, null, above)
            low = self._low(to_reject, null[:high], n, below)
            futile = self._futile(to_stop, alternative, range(low + 1, high), beta)
            looks.append(Look(n, high, low, futile))
            more_above, more_below, _ = looks[-1].leaving(null, self.binding)
            above, below = above + more_above, below + more_below
            *rejected, stopped = looks[-1].leaving(alternative)
            power, beta = power + sum(rejected), beta + stopped
        return Attained(CountBounds(looks), above + below, power)

    def _high(self, limit: Limit, null: Floats, spent: float) -> int:
        n = len(null) - 1
        if limit.spent is not None:
            return n + 1 - _affordable(null[::-1], limit.spent - spent)
        if limit.z is not None:
            return int(np.searchsorted(self._z(n), limit.z - _DUST))
        return n + 1 if limit.count is None else limit.count

    def _low(self, limit: Limit, null: Floats, n: int, spent: float) -> int:
        if self.sides == 1:
            return -1
        if limit.spent is not None:
            return _affordable(null, limit.spent - spent) - 1
        return -1 if limit.z is None else int(np.searchsorted(self._z(n), _DUST - limit.z)) - 1

    def _futile(self, limit: Limit, alternative: Floats, going_on: range, spent: float) -> range:
        """Of the counts that do not reject, those with the least evidence."""
        if limit.count is not None:
            return range(min(limit.count + 1, going_on.stop))
        if limit.spent is not None and self.sides == 1:
            return range(_affordable(alternative[: going_on.stop], limit.spent - spent))
        if limit == Limit():
            return range(0)
        counts = np.arange(going_on.start, going_on.stop)
        z = self._z(len(alternative) - 1)[counts]
        evidence = np.abs(z) if self.sides == 2 else z
        if limit.spent is None:
            stopping = counts[evidence < (limit.z or 0.0) - _DUST]
        else:
            ranked = counts[np.argsort(evidence, kind="stable")]
            stopping = ranked[: _affordable(alternative[ranked], limit.spent - spent)]
        return range(int(stopping.min()), int(stopping.max()) + 1) if len(stopping) else range(0)

    def _z(self, n: int) -> Floats:
        return exact_z(n, self.null, self.sides)


def _active(limits: Sequence[Limit]) -> Iterator[Limit]:
    """A look that is to spend nothing has no bound, whatever the counts before it left unspent."""
    so_far = 0.0
    for limit in limits:
        is_idle = limit.spent is not None and limit.spent <= so_far
        yield Limit() if is_idle else limit
        so_far = max(so_far, limit.spent or 0.0)


def _affordable(chances: Floats, allowed: float) -> int:
    """How many of the first of these add to no more than is allowed."""
    if allowed <= 0:
        return 0
    return int(np.searchsorted(np.cumsum(chances), allowed * (1 + _DUST), side="right"))
