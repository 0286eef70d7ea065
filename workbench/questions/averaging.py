"""A design's chance of success, averaged over a prior with few calls of its formula.

The probit of that chance is nearly straight in a key's normal score. So along the key that matters
most it is followed by parabolas, on panels that are halved where they must be. Gauss–Hermite
nodes serve the other keys, since the first integral has smoothed what they change.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise, product
from typing import TypeVar

import numpy as np

from workbench.comparison.contract import Solution
from workbench.comparison.guesses import UNLIKELY
from workbench.comparison.truths import Chance
from workbench.core import limits
from workbench.core.errors import ScenarioError, problems_of, refusal
from workbench.core.numerics import Floats, normal_quantile, probit
from workbench.keys.priors import KeyPrior
from workbench.sequential.inference import Belief

_EDGES = (-5.5, -2.0, 0.0, 2.0, 5.5)
_SURE = 6.0  # as a probit
_TOLERANCE = 4e-4  # between a panel's chord and its parabola, which is far better than that
_STEPS = (np.arange(128) + 0.5) / 128  # of a panel

Scores = Mapping[str, float]
Found = TypeVar("Found")


@dataclass(frozen=True)
class Average:
    """The prior as many points."""

    weights: Floats
    success: Floats
    leads: Floats
    beyond: Floats  # the share of each that lies beyond the null
    key: str  # that which matters most

    @property
    def assurance(self) -> float:
        return min(float((self.weights * self.success).sum()), 1.0)

    @property
    def most(self) -> float:
        return min(float((self.weights * self.beyond).sum()), 1.0)

    @property
    def belief(self) -> Belief | None:
        """None if the prior leaves the effect alone."""
        is_spread = np.ptp(self.leads) > 1e-6 * np.abs(self.leads).max()
        return Belief(self.leads, self.weights) if is_spread else None


def averaged(design: Solution) -> Average | None:
    """None if it has no prior, or no formula."""
    prior = design.proposal.prior
    if not prior or design.chance() is None:
        return None

    @cache
    def at(*scores: float) -> tuple[float, float]:
        success, lead = at_scores(design, dict(zip(prior, scores, strict=True)), _chance)
        return min(max(probit(success), -_SURE), _SURE), lead

    def along(key: str, others: Scores) -> Callable[[float], tuple[float, float]]:
        return lambda score: at(
            *(score if each == key else others.get(each, 0.0) for each in prior)
        )

    sway = {key: _sway(along(key, {})) if len(prior) > 1 else 0.0 for key in prior}
    inner = max(prior, key=lambda key: (not prior[key].prior.values, sway[key]))
    outer = {key: _nodes(prior[key], sway[key], sway[inner]) for key in prior if key != inner}
    if math.prod(map(len, outer.values())) > limits.PRIOR_NODES:
        raise refusal("prior", f"needs more than {limits.PRIOR_NODES:,} nodes; give it fewer keys")
    pieces = []
    for nodes in product(*outer.values()):
        others = {key: score for key, (score, _) in zip(outer, nodes, strict=True)}
        for piece in _line(prior[inner], along(inner, others)):
            pieces.append(piece * np.array([[math.prod(each for _, each in nodes)], [1], [1], [1]]))
    weights, success, leads, beyond = np.hstack(pieces)
    return Average(weights / weights.sum(), success, leads, beyond, inner)


def _chance(design: Solution) -> Chance:
    found = design.chance()
    assert found
    return found


def at_scores(design: Solution, scores: Scores, ask: Callable[[Solution], Found]) -> Found:
    """Under the truth at these normal scores. An unlikely one that cannot be is drawn inwards."""
    truth = {key: design.proposal.prior[key].at(score) for key, score in scores.items()}
    try:
        return ask(design.under(truth))
    except ScenarioError as error:
        if math.hypot(*scores.values()) > UNLIKELY:
            return at_scores(design, {key: 0.9 * each for key, each in scores.items()}, ask)
        where = " and ".join(f"{key} {value:.4g}" for key, value in truth.items())
        cause = problems_of(error)[0]
        blamed = cause.key.rpartition(".")[2]
        raise refusal("prior", f"puts weight on {where}, where {blamed} {cause.message}") from None


def _sway(along: Callable[[float], tuple[float, float]]) -> float:
    """How far a key moves the probit, for each unit of its score."""
    return max(abs(along(side * 2.0)[0] - along(0.0)[0]) for side in (-1, 1)) / 2


def _listed(prior: KeyPrior) -> list[tuple[float, float]]:
    """A score for each of its values, and that value's chance."""
    chances = np.array(prior.prior.chances)
    middles = (chances.cumsum() - chances / 2).tolist()
    return [
        (normal_quantile(at), own) for at, own in zip(middles, chances.tolist(), strict=True) if own
    ]


def _nodes(prior: KeyPrior, sway: float, inner_sway: float) -> list[tuple[float, float]]:
    if prior.prior.values:
        return _listed(prior)
    steepness = sway / math.hypot(1, inner_sway)
    scores, weights = np.polynomial.hermite_e.hermegauss(
        3 if steepness < 0.2 else 5 if steepness < 0.45 else 11
    )
    return list(zip(scores.round(12).tolist(), (weights / weights.sum()).tolist(), strict=True))


def _line(prior: KeyPrior, along: Callable[[float], tuple[float, float]]) -> Iterator[Floats]:
    """Pieces, whose rows are the first four fields of an `Average`."""
    from scipy.special import ndtr

    if prior.prior.values:
        for score, weight in _listed(prior):
            deviate, lead = along(score)
            yield np.array([[weight], [ndtr(deviate)], [lead], [lead > 1e-9]])
        return
    panels = list(pairwise(_EDGES))
    while panels:
        low, high = panels.pop()
        middle = (low + high) / 2
        first, mid, last = (np.array(along(each))[:, None] for each in (low, middle, high))
        chord = first + (last - first) * _STEPS
        deviates, leads = chord + (mid - (first + last) / 2) * 4 * _STEPS * (1 - _STEPS)
        weights = np.diff(ndtr(np.linspace(low, high, len(_STEPS) + 1)))
        doubt = float((weights * np.abs(ndtr(deviates) - ndtr(chord[0]))).sum())
        ends = np.array([first[0], mid[0], last[0]])
        if np.abs(ends).max() == _SURE and np.ptp(ndtr(ends)) > 1e-3:  # A level stretch bends it.
            doubt = 20 * float(weights.sum() * np.ptp(ndtr(ends)))
        if doubt > _TOLERANCE and high - low > 1e-5:
            panels += [(low, middle), (middle, high)]
        else:
            beyond = np.clip(
                0.5 + (leads - 1e-9) / np.maximum(np.abs(np.gradient(leads)), 1e-12), 0, 1
            )
            yield np.array([weights, ndtr(deviates), leads, beyond])
