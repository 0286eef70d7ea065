"""A cheap test of whether a design lies plainly inside the range of a normal approximation."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

# Set so that the grid of `make verify` finds no design that passes, and yet needs a warning.
_MOST_POWER_ERROR = 0.014
_MOST_EXCESS = 0.155  # of the type I error


@dataclass(frozen=True)
class Roughness:
    """How far z is from normal at the last look."""

    skew: float = 0.0  # under the null; with any other fault that falls as the root of the size
    count: float = math.inf  # faults that fall as the size itself are about one over this
    is_exact_once: bool = False  # for one comparison at one look

    @classmethod
    def of_events(cls, events: float, share: float) -> "Roughness":
        """Each event falls in the experimental arm with the chance `share`."""
        variance = max(events * share * (1 - share), 1e-9)
        return cls((1 - 2 * share) / math.sqrt(variance), variance)

    def allows(
        self, efficacy: Iterable[float], information: Iterable[float], spent: Iterable[float]
    ) -> bool:
        """A skew multiplies the tail beyond z by about exp(skew·z³/6) (Cramér 1938).

        `spent` is the cumulative error by look.
        """
        if not 0.1 * abs(self.skew) + 0.3 / max(self.count, 1e-9) <= _MOST_POWER_ERROR:
            return False
        excess = before = 0.0
        for z, t, so_far in zip(efficacy, information, spent, strict=True):
            if so_far > before and t > 0:
                skew = abs(self.skew) / math.sqrt(t) + 1 / (self.count * t)
                excess += (so_far - before) * math.expm1(min(skew * min(z, 40) ** 3 / 6, 50))
            before = so_far
        return excess <= _MOST_EXCESS * before
