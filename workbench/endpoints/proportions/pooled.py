"""The share who respond in both arms together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr

from workbench.core.numerics import Floats, Integers, root_or_limit
from workbench.methods.pooled import Nodes, Pooled, Solve, by_distinct
from workbench.simulation.laws import Sums

_HAIR = 1e-7
_FINEST = 4096  # steps from 0 to 1 on the arcsine scale, beyond which shares are grouped


@dataclass(frozen=True)
class PooledShares(Pooled):
    control: float
    experimental: float

    keys = ("pooled_proportion",)
    greatest = 1.0

    def in_words(self, stated: Sequence[str]) -> str:
        kept = _kept(stated).replace("_", " ")
        return f"the share of all patients who respond, with the planned {kept} between the arms"

    def expected(self, allocation: float) -> tuple[float, ...]:
        return ((self.control + allocation * self.experimental) / (1 + allocation),)

    def assumed(
        self, found: Sequence[float], allocation: float, stated: Sequence[str]
    ) -> Mapping[str, float]:
        """As much of the effect is kept as fits between 0 and 1."""
        total = min(max(found[0], _HAIR), 1 - _HAIR) * (1 + allocation)
        kept, first, second = _kept(stated), self.control, self.experimental
        if kept == "difference" or not 0 < first < 1:
            control = (total - allocation * (second - first)) / (1 + allocation)
        elif kept == "ratio":
            control = total / (1 + allocation * second / first)
        else:

            def excess(control: float) -> float:
                weight = control * second * (1 - first)
                other = weight / (weight + (1 - control) * first * (1 - second))
                return control + allocation * other - total

            control = root_or_limit(excess, first, 0.1, 1e-12, 1 - 1e-12)
        control = min(max(control, total - allocation, 0.0), total, 1.0)
        other = min((total - control) / allocation, 1.0)
        return {"control_proportion": control, "proportion": other}

    def needed(self, found: Floats, allocation: float, solve: Solve) -> Floats:
        return by_distinct(found[0], lambda share: solve((share,)))

    def seen(self, control: Sums, experimental: Sums, n1: int, n2: int) -> Floats:
        return _grouped(control[:, 0, 0] + experimental[:, 0, 0], n1 + n2)[None]

    def nodes(self, n1: float, n2: float) -> Nodes:
        arms = (round(n1), self.control), (round(n2), self.experimental)
        (least1, first), (least2, second) = (_likely(*each) for each in arms)
        chances = np.convolve(first, second)
        counts = least1 + least2 + np.arange(len(chances))
        return Nodes(_grouped(counts, round(n1) + round(n2))[None], chances / chances.sum())


def _kept(stated: Sequence[str]) -> str:
    return next((each for each in ("ratio", "odds_ratio") if each in stated), "difference")


def _grouped(counts: Floats | Integers, n: int) -> Floats:
    """A large trial has many shares, and the size hardly differs between neighbours."""
    if n <= _FINEST:
        return counts / n
    step = np.pi / 2 / _FINEST
    return np.asarray(np.sin(np.round(np.arcsin(np.sqrt(counts / n)) / step) * step) ** 2)


def _likely(n: int, share: float) -> tuple[int, Floats]:
    """The least count that is at all likely, and the chances from there on."""
    reach = 6 * np.sqrt(n * share * (1 - share)) + 6
    least, most = int(max(n * share - reach, 0)), int(min(n * share + reach, n))
    return least, np.diff(bdtr(np.arange(least, most + 1), n, share), prepend=0.0)
