"""The adaptive rule: the zone of an interim result, the new size, and the final test."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from workbench.core.numerics import Floats, Integers, increasing_root

ZONES = ("unfavourable", "promising", "favourable")


@dataclass(frozen=True, kw_only=True)
class Adaptation:
    """z₁ is the statistic at the last interim look. Sizes are multiples of the planned maximum."""

    t: float  # the planned size at that look, which fixes the weights
    reached: float  # the size that it really has
    bound: float  # the last
    promising: tuple[float, float]
    target: float
    most: float
    is_weighted: bool

    def weighted(self, z1: Floats, z2: Floats) -> Floats:
        """√t·z₁ + √(1 − t)·z₂, with z₂ that of the last stage (Cui, Hung and Wang 1999)."""
        return math.sqrt(self.t) * z1 + math.sqrt(1 - self.t) * z2

    def needed(self, z1: Floats, size: Floats | float) -> Floats:
        """The least z₂ that rejects. The conventional test weighs the stages by their sizes."""
        share = self.t if self.is_weighted else self.reached / size
        return np.asarray((self.bound - np.sqrt(share) * z1) / np.sqrt(1 - share))

    def conditional_power(self, z1: Floats, size: Floats | float = 1.0) -> Floats:
        """If the trend so far is the truth."""
        return np.asarray(ndtr(z1 * np.sqrt(size / self.reached - 1) - self.needed(z1, size)))

    def z_at(self, conditional_power: float) -> float:
        """The z₁ that gives this at the planned size."""
        root = math.sqrt(1 - self.t)
        slope = math.sqrt(1 / self.reached - 1) + math.sqrt(self.t) / root
        return float(ndtri(conditional_power) + self.bound / root) / slope

    def zone(self, z1: Floats) -> Integers:
        """Its place in `ZONES`."""
        return np.searchsorted([self.z_at(each) for each in self.promising], z1, side="right")

    def size(self, z1: Floats) -> Floats:
        """That at which the weighted test has the target, for a promising trial; unrounded.

        The last stage has reached·((b + Φ⁻¹(target))/z₁)², with b the z₂ that the test needs
        (Mehta and Pocock 2011). No size gives a trend of 0 or less the target, so it has the most.
        """
        z1 = np.nan_to_num(z1)
        shortfall = np.maximum(self._shortfall(z1), 0.0)
        with np.errstate(over="ignore"):
            wanted = self.reached * (1 + (shortfall / np.maximum(z1, 1e-100)) ** 2)
        grows = (self.zone(z1) == 1) & (z1 < self.z_at(self.target))
        return np.where(grows, np.where(z1 > 0, wanted.clip(1, self.most), self.most), 1.0)

    def corners(self) -> list[float]:
        """The z₁ at which the size jumps or bends."""
        corners = [self.z_at(each) for each in (*self.promising, self.target)]
        if self.target < 1 and self._shortfall(np.zeros(1))[0] > 0:
            root = math.sqrt(self.most / self.reached - 1)
            corners.append(
                increasing_root(lambda z1: z1 * root - self._shortfall(np.array([z1]))[0], 1, 1)
            )
        return [each for each in (*corners, 0.0) if math.isfinite(each)]

    def _shortfall(self, z1: Floats) -> Floats:
        needed = (self.bound - math.sqrt(self.t) * z1) / math.sqrt(1 - self.t)
        return np.asarray(needed + ndtri(self.target))
