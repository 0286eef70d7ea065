"""Fisher's (1935) exact test, as the z that has its p-value."""

import numpy as np
from scipy.special import gammaln, ndtri

from workbench.core.numerics import Floats, Integers

_TIE = 1e-7  # Tables whose chances differ by less are equally likely.
_REACH = 9.0  # standard deviations; a table beyond that counts as one at that distance
_JUST_UNDER = 1 - 1e-9  # so that a p-value that equals alpha rejects


def fisher_z(n1: int, n2: int, first: Integers, second: Integers, sides: int) -> Floats:
    """Of `first` responders among n1 and `second` among n2; positive if the second arm has more.

    Two sides add every table that is no likelier than the one seen.
    """
    totals = first + second
    possible = np.arange(totals.min(), totals.max() + 1)
    counts, chances = _hypergeometric(n1, n2, possible)
    is_above = counts * (n1 + n2) > possible[:, None] * n2
    if sides == 2 and n1 != n2:  # With equal arms, the two tails are alike.
        tails = _no_likelier(chances) / 2
    else:
        tails = np.where(is_above, chances[:, ::-1].cumsum(axis=1)[:, ::-1], chances.cumsum(axis=1))
    row, width = totals - possible[0], counts.shape[1]
    seen = row * width + np.clip(second - counts[row, 0], 0, width - 1)
    z = ndtri(np.clip(tails.take(seen) * _JUST_UNDER, 1e-300, 0.5))
    return np.asarray(np.where(is_above.take(seen), -z, z))


def _hypergeometric(n1: int, n2: int, totals: Integers) -> tuple[Integers, Floats]:
    """For each total, the counts that the second arm is likely to have, and their chances."""
    share, everyone = n2 / (n1 + n2), n1 + n2
    variance = (totals * (everyone - totals)).max() * share * (1 - share) / everyone
    reach = min(int(_REACH * np.sqrt(variance)) + 8, min(n1, n2) + 1)
    counts = np.rint(totals * share).astype(np.int64)[:, None] + np.arange(-reach, reach + 1)
    ways = _log_ways(n2, counts) + _log_ways(n1, totals[:, None] - counts)
    chances = np.exp(ways - ways.max(axis=1, keepdims=True))
    return counts, chances / chances.sum(axis=1, keepdims=True)


def _log_ways(n: int, counts: Integers) -> Floats:
    """Of choosing each count from n; there are none outside 0 to n."""
    least = int(counts.min())
    k = np.arange(least, counts.max() + 1)
    return np.asarray((-gammaln(k + 1) - gammaln(n - k + 1))[counts - least])


def _no_likelier(chances: Floats) -> Floats:
    """The chances rise and then fall, so at most two are tied."""
    order = chances.argsort(axis=1, kind="stable")
    rising = np.take_along_axis(chances, order, axis=1)
    sums, found = rising.cumsum(axis=1), np.empty(chances.shape)
    sums[:, :-1] += rising[:, 1:] * (rising[:, 1:] <= rising[:, :-1] * (1 + _TIE))
    np.put_along_axis(found, order, sums, axis=1)
    return found
