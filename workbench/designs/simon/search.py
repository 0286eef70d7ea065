"""Every two-stage design that could be best, by exhaustive search (Simon 1989).

A count here is of the outcomes that favour the design's side.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from workbench.core.compiled import kernel
from workbench.core.numerics import Floats

_DUST = 1e-12


class TwoStage(NamedTuple):
    """Stop with `futile` or fewer of the first n1, and reject with more than `needed` of all n."""

    n1: int
    futile: int
    n: int
    needed: int
    expected: float  # the size, under the null


def frontier(
    chances: tuple[float, float],
    alpha: float,
    power: float,
    sizes: range,
    on_size: Callable[[], None],
) -> list[TwoStage]:
    """From the minimax design to the optimal one: each that expects fewer than all smaller ones.

    `chances` are those of a response under the null and under the alternative.
    """
    masses, tails = np.zeros((2, 2, sizes.stop, sizes.stop + 1))
    masses[:, 0, 0] = 1.0
    highest_futile, found = np.full(sizes.stop, -1), list[TwoStage]()
    for n in range(1, sizes.stop):
        for side, chance in enumerate(chances):
            masses[side, n, : n + 1] = np.convolve(masses[side, n - 1, :n], [1 - chance, chance])
            tails[side, n, :n] = np.cumsum(masses[side, n, n:0:-1])[::-1]
        highest_futile[n] = np.count_nonzero(tails[1, n, :n] >= power - _DUST) - 1
        if n < sizes.start:
            continue
        on_size()
        least = found[-1].expected if found else np.inf
        n1, futile, needed, expected, may_improve = _best_of_size(
            masses, tails, highest_futile, n, alpha + _DUST, power - _DUST, least
        )
        if n1:
            found.append(TwoStage(n1, futile, n, needed, expected))
        elif found and not may_improve:
            break
    return found


@kernel
def _best_of_size(
    masses: Floats,
    tails: Floats,
    highest_futile: Floats,
    n: int,
    alpha: float,
    power: float,
    least: float,
) -> tuple[int, int, int, float, bool]:
    """The design of n that expects the fewest, if that is below `least`; else n1 is 0.

    `masses` and `tails` give P(X = x) and P(X > x) as [hypothesis, size, x]. `highest_futile` is,
    for each size, the highest count to exceed which still has the power. The flag says whether
    any first stage could yet beat `least`; if none can at this n, none can at a larger one.
    """
    best, may_improve = (0, 0, 0), False
    for n1 in range(1, n):
        highest, n2 = int(highest_futile[n1]), n - n1
        if highest < 0 or n1 + n2 * tails[0, n1, highest] >= least:
            continue
        may_improve = True
        for needed in range(int(highest_futile[n]), -1, -1):
            # The futility bound is lowered, count by count, until the design has the power.
            futile, size, gained = n1, 0.0, 0.0
            while futile > 0 and (gained < power or futile > needed):
                left = needed - futile
                size += masses[0, n1, futile] * (tails[0, n2, left] if left >= 0 else 1.0)
                gained += masses[1, n1, futile] * (tails[1, n2, left] if left >= 0 else 1.0)
                futile -= 1
            expected = n1 + n2 * tails[0, n1, futile]
            if gained >= power and size <= alpha and expected < least:
                best, least = (n1, futile, needed), expected
            if gained >= power and futile >= highest:  # Needing fewer could now only raise alpha.
                break
    return best[0], best[1], best[2], least, may_improve


def admissible(designs: Sequence[TwoStage]) -> list[tuple[TwoStage, float, float]]:
    """Those that are best for some weight on n, with the least and the most such weight.

    They lie on the convex hull of the frontier (Jung and others 2004).
    """

    def level_weights(design: TwoStage, others: Iterable[TwoStage]) -> list[float]:
        gaps = ((abs(design.expected - each.expected), abs(design.n - each.n)) for each in others)
        return [saved / (saved + added) for saved, added in gaps]

    found = []
    for place, design in enumerate(designs):
        least = max(level_weights(design, designs[place + 1 :]), default=0.0)
        most = min(level_weights(design, designs[:place]), default=1.0)
        if least <= most:
            found.append((design, least, most))
    return found
