"""A binomial count that grows from look to look."""

from functools import lru_cache

import numpy as np

from workbench.core.numerics import Floats

_NEGLIGIBLE = 1e-40


def advance(mass: Floats, n: int, chance: float) -> Floats:
    """The distribution of the count among n, from that among those who were seen before."""
    advanced, possible = np.zeros(n + 1), np.flatnonzero(mass > _NEGLIGIBLE)
    if len(possible):
        least, stage = binomial_chances(n - (len(mass) - 1), chance)
        combined = np.convolve(mass[possible[0] : possible[-1] + 1], stage)
        advanced[possible[0] + least :][: len(combined)] = combined
    return advanced


@lru_cache(maxsize=256)
def binomial_chances(added: int, chance: float) -> tuple[int, Floats]:
    """The least count that matters, and the binomial probabilities from there on."""
    from scipy.special import gammaln, xlog1py, xlogy

    k = np.arange(added + 1)
    ways = gammaln(added + 1) - gammaln(k + 1) - gammaln(added - k + 1)
    chances = np.exp(ways + xlogy(k, chance) + xlog1py(added - k, -chance))
    possible = np.flatnonzero(chances > _NEGLIGIBLE)
    return int(possible[0]), chances[possible[0] : possible[-1] + 1]
