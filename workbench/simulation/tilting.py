"""Importance sampling: null trials that lean towards rejection, each weighted back.

The mixture has the untilted distribution in it, which bounds every weight (Hesterberg 1995). A
weight uses only the data seen when its outcome became known (Siegmund 1976).
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, NamedTuple, cast

import numpy as np

from workbench.core.numerics import Floats
from workbench.simulation.blocks import Purpose, Runner
from workbench.simulation.draws import Tilt, Tiltable, Tilted
from workbench.simulation.estimates import UNTILTED_SHARE, WeightedRate
from workbench.simulation.experiment import Columns, Decisions, Experiment, Outcome, Threshold

# By the strength of a tilt, its share of the tilted trials. A weaker tilt covers the statistic
# that rejects for another reason than the pilot saw, as a t test of few patients does.
_STRENGTHS = {1.0: 0.85, 0.5: 0.15}
_LOOKS_AIMED_AT = 4
_PILOT_TRIALS = 1000
_NUDGE = 1e-6
_RATIOS_IN_BLOCK = 2_000_000


class Weighted(NamedTuple):
    drawn: Any
    weights: Floats  # [trial, look]
    untilted: int  # Those trials come first.


@dataclass(frozen=True)
class Mixture:
    """Each trial comes from one of these distributions, of which the first is the untilted one."""

    trials: Tiltable[Any]
    shifts: Floats  # [component, part]
    shares: Floats
    looks: int
    why_not_tilted: ClassVar[str] = "these trials are tilted already"

    @property
    def is_portable(self) -> bool:
        return self.trials.is_portable

    @property
    def block(self) -> int:
        return min(self.trials.block, max(_RATIOS_IN_BLOCK // (len(self.shares) * self.looks), 1))

    def draw(self, rng: np.random.Generator, trials: int) -> Weighted:
        # Counts left to chance make the trials independent, so the usual standard error holds.
        counts = rng.multinomial(trials, self.shares)
        tilted = self.trials.draw_tilted(rng, Tilt(self.shifts, counts))
        ratios = np.exp(np.minimum(tilted.log_likelihood_ratios, 700.0))
        density = np.einsum("c,ctl->tl", self.shares, ratios)
        return Weighted(tilted.drawn, 1 / density, int(counts[0]))


@dataclass(frozen=True)
class _Pilot:
    """Untilted trials, with their likelihood ratios for a nudge to each part."""

    trials: Tiltable[Any]

    @property
    def is_portable(self) -> bool:
        return self.trials.is_portable

    @property
    def block(self) -> int:
        return self.trials.block

    def draw(self, rng: np.random.Generator, trials: int) -> Tilted[Any]:
        parts = self.trials.parts
        shifts = _NUDGE * np.eye(parts + 1, parts, -1)
        return self.trials.draw_tilted(rng, Tilt(shifts, np.array([trials, *[0] * parts])))


def tilted(null: Experiment, thresholds: Sequence[Threshold], runner: Runner) -> Experiment | None:
    """A pilot shows how each statistic follows each part, and so which tilt puts it at its bound.

    The pilot's trials count for nothing else, so its luck cannot bias an estimate. A trial
    that can never reject has nothing to lean towards, and gets None; so does one that cannot be
    tilted.
    """
    if null.trials.why_not_tilted:
        return None
    trials = cast(Tiltable[Any], null.trials)
    pilot = list(runner.blocks(_Pilot(trials), _PILOT_TRIALS, (Purpose.TILT,), _seen, 4))
    scores = np.concatenate([each for _, each in pilot], axis=1)
    shifts, shares = [], []
    for row, threshold in enumerate(thresholds):
        z = np.concatenate([each[row] for each, _ in pilot])
        for look, share in _aims(threshold):
            slopes = _slopes(z[:, look], scores[:, :, min(look, scores.shape[2] - 1)])
            for side in (1, -1)[: threshold.sides]:
                for strength, own_share in _STRENGTHS.items():
                    shifts.append(side * strength * threshold.efficacy[look] * slopes)
                    shares.append(share * own_share)
    if not shares:
        return None
    mixture = Mixture(
        trials,
        np.vstack([np.zeros(trials.parts), *shifts]),
        np.append(UNTILTED_SHARE, (1 - UNTILTED_SHARE) * np.array(shares) / sum(shares)),
        scores.shape[2],
    )
    return Experiment(mixture, partial(_weighted, null.decide))


def _seen(tilted: Tilted[Any]) -> tuple[Sequence[Floats], Floats]:
    """Each statistic, and the score of each part as [part, trial, look]."""
    return tilted.z, tilted.log_likelihood_ratios[1:] / _NUDGE


def _aims(threshold: Threshold) -> Iterator[tuple[int, float]]:
    """The looks at which most false rejections come, each with about its chance of one."""
    from scipy.special import ndtr

    tails = np.cumsum(ndtr(-np.asarray(threshold.efficacy)))
    if tails[-1] > 0:
        quantiles = (np.arange(_LOOKS_AIMED_AT) + 0.5) / _LOOKS_AIMED_AT
        looks, counts = np.unique(np.searchsorted(tails, quantiles * tails[-1]), return_counts=True)
        yield from zip(looks.tolist(), (counts * tails[-1]).tolist(), strict=True)


def _slopes(z: Floats, scores: Floats) -> Floats:
    """Of z on the scores, over z's variance: for normal z, the likeliest way for it to gain 1."""
    z = np.nan_to_num(z).clip(-8, 8)
    centred = scores - scores.mean(axis=1, keepdims=True)
    # Summed by einsum, as the last digits of a matrix product depend on the number of threads.
    covariances = np.einsum("at,bt->ab", centred, centred) / len(z)
    with_z = np.einsum("at,t->a", centred, z) / len(z)
    inverse = np.linalg.pinv(covariances, 1e-8, hermitian=True)  # Parts may overlap.
    return np.asarray(np.einsum("ab,b->a", inverse, with_z) / max(float(z.var()), 0.5))


def _weighted(decide: Callable[[Any], Decisions], weighted: Weighted) -> Decisions:
    """A rare outcome takes every trial, by its weight. Any other takes the untilted ones alone."""
    decisions, weights = decide(weighted.drawn), weighted.weights

    def weights_at(looks: Any) -> Floats:
        return np.asarray(weights[np.arange(len(weights)), np.minimum(looks, weights.shape[1] - 1)])

    def recounted(outcome: Outcome) -> Outcome:
        if outcome.known_at is None:
            return replace(outcome, values=outcome.values[: weighted.untilted])
        return Outcome(WeightedRate, outcome.values * weights_at(outcome.known_at))

    def columns() -> Columns:
        known_at = [each.known_at for each in decisions.outcomes.values()]
        last = np.max([each for each in known_at if each is not None], axis=0)
        return {**decisions.columns(), "weight": weights_at(last)}

    outcomes = {place: recounted(each) for place, each in decisions.outcomes.items()}
    return Decisions(outcomes, columns)
