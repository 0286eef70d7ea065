"""Simulated counts, and the exact design's rule for them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from workbench.comparison.simulating.stopping import Ending, Rule
from workbench.core.numerics import Floats, Integers
from workbench.counts.bounds import CountBounds
from workbench.simulation.draws import Draws, Fit, Tilt, Tilted, tilted_draws
from workbench.simulation.laws import Bernoulli, Law, TiltedLaw


@dataclass(frozen=True, kw_only=True)
class CountDraws(Draws):
    counts: Integers  # [trial, look]


@dataclass(frozen=True)
class CountTrials:
    sizes: Integers
    unit: str
    chance: float
    z: Sequence[Floats]  # by look, for each count
    fit: Callable[[Floats, Integers], Fit]  # from the shares in the count

    is_portable: ClassVar[bool] = False  # It is too quick to be worth a process.
    why_not_tilted: ClassVar[None] = None
    parts: ClassVar[int] = 1
    block: ClassVar[int] = 25_000

    def draw(self, rng: np.random.Generator, trials: int) -> CountDraws:
        return self._drawn(Bernoulli(self.chance), rng, trials)

    def draw_tilted(self, rng: np.random.Generator, tilt: Tilt) -> Tilted[Draws]:
        law = TiltedLaw(Bernoulli(self.chance), tilt)
        draws = self._drawn(law, rng, int(tilt.counts.sum()))
        return tilted_draws(draws, law.log_likelihood_ratios(draws.counts[:, :, None], self.sizes))

    def _drawn(self, law: Law | TiltedLaw, rng: np.random.Generator, trials: int) -> CountDraws:
        shape = (trials, len(self.sizes))
        stages = np.broadcast_to(np.diff(self.sizes, prepend=0), shape)
        counts = law.sums(rng, stages)[:, :, 0].cumsum(axis=1)
        z = np.column_stack([own[counts[:, look]] for look, own in enumerate(self.z)])
        amounts = {self.unit: np.broadcast_to(self.sizes.astype(float), shape)}
        return CountDraws(
            z=z[None], amounts=amounts, counts=counts, fit=self.fit(counts / self.sizes, self.sizes)
        )


@dataclass(frozen=True)
class CountRule(Rule):
    bounds: CountBounds

    def apply(self, draws: Draws) -> list[Ending]:
        assert isinstance(draws, CountDraws)
        counts, looks = draws.counts, self.bounds.looks
        crosses = (counts >= [each.high for each in looks]) | (
            counts <= [each.low for each in looks]
        )
        futile = counts >= [each.futile.start for each in looks]
        futile &= counts < [each.futile.stop for each in looks]
        return [Ending.at_first(crosses, futile | (np.arange(len(looks)) == len(looks) - 1))]
