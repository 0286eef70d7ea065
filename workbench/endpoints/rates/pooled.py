"""One negative binomial, fitted to the counts of both arms together (Friede and Schmidli 2010)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.core.numerics import Floats
from workbench.endpoints.rates.counts import negative_binomial
from workbench.endpoints.rates.fitting import fitted
from workbench.methods.pooled import Nodes, Pooled, Solve, normal_nodes
from workbench.simulation.laws import Sums, pooled

_FEWEST = 1e-9  # events for each patient, which stands for none


@dataclass(frozen=True)
class PooledCounts(Pooled):
    """A Poisson model has no dispersion to find."""

    control_mean: float  # a patient's count
    ratio: float
    dispersion: float
    exposure: float

    keys = ("pooled_rate", "pooled_dispersion")

    def in_words(self, stated: Sequence[str]) -> str:
        found = "rate and dispersion" if self.dispersion else "rate"
        return f"the {found} of all patients together, with the planned ratio between the arms"

    def expected(self, allocation: float) -> tuple[float, ...]:
        """The difference between the arms looks like dispersion."""
        mean, square = ((1 + allocation * self.ratio**each) / (1 + allocation) for each in (1, 2))
        dispersion = self.dispersion and (1 + self.dispersion) * square / mean**2 - 1
        return self.control_mean * mean / self.exposure, dispersion

    def assumed(
        self, found: Sequence[float], allocation: float, stated: Sequence[str]
    ) -> Mapping[str, float]:
        return {"control_rate": float(self._control(found[0], allocation)), "dispersion": found[1]}

    def _control(self, rates: Floats | float, allocation: float) -> Floats:
        control = rates * (1 + allocation) / (1 + allocation * self.ratio)
        return np.asarray(np.maximum(control, _FEWEST / self.exposure))

    def needed(self, found: Floats, allocation: float, solve: Solve) -> Floats:
        """The size is proportional to the variance of the log ratio."""

        def variance(rate: Floats, dispersion: Floats) -> Floats:
            mean = self._control(rate, allocation) * self.exposure
            return 1 / mean + dispersion + (1 / (mean * self.ratio) + dispersion) / allocation

        usual = self.expected(allocation)
        return solve(usual) * variance(*found) / variance(*np.array(usual))

    def seen(self, control: Sums, experimental: Sums, n1: int, n2: int) -> Floats:
        everyone = pooled(control, experimental)
        if not self.dispersion:
            rates = everyone[:, 0, 0] / (n1 + n2) / self.exposure
            return np.array([rates, 0 * rates])
        events = everyone[:, 0] @ np.arange(everyone.shape[2])
        dispersions = fitted(everyone, everyone, np.ones(1), False)[2, :, 0]
        return np.array([events / (n1 + n2) / self.exposure, np.nan_to_num(dispersions)])

    def nodes(self, n1: float, n2: float) -> Nodes:
        """The two estimates are nearly normal, and independent."""
        (rate, dispersion), n = self.expected(n2 / n1), n1 + n2
        mean, (scores, weights) = rate * self.exposure, normal_nodes(25, 4.5)
        roots = 1 + scores * math.sqrt((1 / mean + dispersion) / n) / 2
        rates = rate * np.maximum(roots, 0) ** 2 / (weights @ roots**2)
        if not dispersion:
            return Nodes(np.array([rates, 0 * rates]), weights)
        step = 1e-4 * dispersion
        chances, moved = (negative_binomial(np.array([mean]), dispersion - h) for h in (0, step))
        chances = np.maximum(chances[: len(moved)], 1e-300)
        se = 1 / math.sqrt(n * (((chances - moved) / step) ** 2 / chances).sum())
        bias = -(dispersion + 1 / mean) / n
        found = np.meshgrid(rates, np.maximum(dispersion + bias + se * scores, 0))
        return Nodes(np.reshape(found, (2, -1)), np.outer(weights, weights).ravel())
