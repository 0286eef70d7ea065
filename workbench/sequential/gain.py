"""How the evidence builds up under the alternative."""

from dataclasses import dataclass

import numpy as np

from workbench.core.numerics import Floats


@dataclass(frozen=True)
class Gain:
    """The share of its last mean that the score z·√t has gained by each fraction t.

    It is t itself for a constant effect, and lags behind t for a delayed one.
    """

    fractions: tuple[float, ...] = (1.0,)
    shares: tuple[float, ...] = (1.0,)

    def at(self, t: Floats) -> Floats:
        """Between the looks it is a line, and past the last it keeps its slope."""
        fractions, shares = (0.0, *self.fractions), (0.0, *self.shares)
        slope = (shares[-1] - shares[-2]) / (fractions[-1] - fractions[-2])
        return np.asarray(
            np.interp(t, fractions, shares) + slope * np.maximum(t - fractions[-1], 0)
        )

    def means(self, t: Floats, drift: float) -> Floats:
        """Of z."""
        return drift * (np.sqrt(t) if self == STEADY else self.at(t) / np.sqrt(t))


STEADY = Gain()
