"""Which hypotheses are drawn on the same patients, and how their outcomes are tied."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, cast

import numpy as np

from workbench.contracts.drawing import Sharer, SharesPatients
from workbench.contracts.plan import Plan
from workbench.core.errors import refusal
from workbench.simulation.draws import Drawing, Draws, Tilt, Tiltable, Tilted, Trials
from workbench.simulation.tying import Tieable, TiedTrials


class Drawn(NamedTuple):
    """One hypothesis, as it would be drawn alone."""

    name: str
    plan: Plan
    trials: Trials
    outcome: str


def joint_trials(
    drawn: Sequence[Drawn], correlation: float | None, copula: float | None, ties_all: bool
) -> "JointTrials":
    """`correlation` is that of the design, and `copula` that of the simulation."""
    tie = (correlation or 0.0) if copula is None else copula
    sharers = [
        Sharer(plan, trials, outcome)
        for _, plan, trials, outcome in drawn
        if isinstance(plan, SharesPatients)
    ]
    apart = {
        place: each.trials
        for place, each in enumerate(drawn)
        if not isinstance(each.plan, SharesPatients)
    }
    if apart and ties_all:
        signs = [1.0 if each.plan.direction == "upper" else -1.0 for each in drawn]
        return JointTrials(TiedTrials.of(_tieable(drawn), signs, tie, copula is not None), {})
    return JointTrials(sharers[0].plan.together(sharers, tie) if sharers else None, apart)


def _tieable(drawn: Sequence[Drawn]) -> list[Tieable]:
    found: list[Tieable] = []
    for name, _, trials, _ in drawn:
        arms = len(trials.scored_arms()) if isinstance(trials, Tieable) else 0
        if not arms or (found and arms != len(found[0].scored_arms())):
            raise refusal(
                "simulation",
                f"cannot tie {name} to the others: it ties means and proportions of the same arms,"
                " or survival times. simulation.correlation: 0 draws them apart",
            )
        found.append(cast(Tieable, trials))
    return found


@dataclass(frozen=True)
class JointTrials:
    """Some hypotheses may share patients. Each of the others, by its place, has its own."""

    together: Drawing[Sequence[Draws]] | None
    apart: dict[int, Trials]

    @property
    def is_portable(self) -> bool:
        return all(each.is_portable for each in self._all)

    @property
    def block(self) -> int:
        return min(each.block for each in self._all)

    def draw(self, rng: np.random.Generator, trials: int) -> list[Draws]:
        return self._in_order([each.draw(rng, trials) for each in self._all])

    @property
    def why_not_tilted(self) -> str | None:
        return next(filter(None, (each.why_not_tilted for each in self._all)), None)

    @property
    def parts(self) -> int:
        return sum(each.parts for each in self._tiltable)

    def draw_tilted(self, rng: np.random.Generator, tilt: Tilt) -> Tilted[list[Draws]]:
        edges = np.cumsum([0, *(each.parts for each in self._tiltable)])
        found = [
            each.draw_tilted(rng, tilt.of(slice(start, end)))
            for each, (start, end) in zip(self._tiltable, pairwise(edges), strict=True)
        ]
        drawn = self._in_order([each.drawn for each in found])
        ratios = np.sum([each.log_likelihood_ratios[:, :, -1:] for each in found], axis=0)
        return Tilted(drawn, [each.z[0] for each in drawn], ratios)

    def _in_order(self, found: list[Any]) -> list[Draws]:
        """From what each of `_all` drew."""
        drawn = list(found.pop(0)) if self.together else []
        for place, each in zip(self.apart, found, strict=True):
            drawn.insert(place, each)
        return drawn

    @property
    def _tiltable(self) -> list[Tiltable[object]]:
        return cast(list[Tiltable[object]], self._all)

    @property
    def _all(self) -> list[Drawing[object]]:
        return [*([self.together] if self.together else []), *self.apart.values()]
