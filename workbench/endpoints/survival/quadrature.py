"""Integrals over follow-up time, by Gauss–Legendre on panels within which all is smooth."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from workbench.core.numerics import Floats

_POINTS, _WEIGHTS = legendre.leggauss(12)
# Values at the points, times this, integrate their polynomial from −1 up to each point.
_UP_TO_POINTS = legendre.legval(
    _POINTS, legendre.legint(np.linalg.inv(legendre.legvander(_POINTS, 11)), lbnd=-1)
)


def quadrature(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """Nodes and weights for each interval, along a new last axis."""
    half = (ends - starts)[..., None] / 2
    return starts[..., None] + half * (1 + _POINTS), half * _WEIGHTS


@dataclass(frozen=True)
class Panels:
    """An integrand has its values at `time` on its last two axes, [panel, node]."""

    time: Floats
    weight: Floats

    @classmethod
    def between(cls, edges: Floats) -> "Panels":
        return cls(*quadrature(edges[:-1], edges[1:]))

    def total(self, values: Floats) -> Floats:
        return np.asarray((self.weight * values).sum(axis=(-2, -1)))

    def running(self, values: Floats) -> Floats:
        """The integral from 0 up to each node."""
        by_panel = (self.weight * values).sum(axis=-1, keepdims=True)
        half_widths = self.weight.sum(axis=-1, keepdims=True) / 2
        within = half_widths * np.einsum("...i,ij->...j", values, _UP_TO_POINTS)
        return np.asarray(np.cumsum(by_panel, axis=-2) - by_panel + within)

    def reversed(self) -> "Panels":
        return Panels(self.time[::-1, ::-1], self.weight[::-1, ::-1])
