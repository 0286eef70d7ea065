"""Several outcomes of the same patients, tied by a Gaussian copula."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import ClassVar, NamedTuple, Protocol, runtime_checkable

import numpy as np

from workbench.core.errors import refusal
from workbench.core.numerics import Floats, Integers, NoRoot, increasing_root, normal_cdf
from workbench.simulation.draws import Draws, require_drawable
from workbench.simulation.laws import Scored, Sums

_SCORES_IN_BLOCK = 2_000_000
_FURTHEST_CUT = 8.0  # An outcome that is all but certain has no correlation to keep.


class ScoredArm(NamedTuple):
    law: Scored
    n: Integers  # by look


@runtime_checkable
class Tieable(Protocol):
    def scored_arms(self) -> Sequence[ScoredArm]:
        """Empty if its outcomes follow no single score."""

    def from_sums(self, sums: Sequence[Sums]) -> Draws:
        """By arm, up to each look."""


@dataclass(frozen=True)
class TiedTrials:
    members: Sequence[Tieable]
    roots: Sequence[Floats]  # by arm: of the matrix of the scores' correlations
    is_portable: ClassVar[bool] = False
    why_not_tilted: ClassVar[str] = (
        "with a correlation between outcomes, they cannot be tilted apart"
    )

    @classmethod
    def of(
        cls, members: Sequence[Tieable], signs: Sequence[float], correlation: float, is_copula: bool
    ) -> "TiedTrials":
        """`signs` turn each outcome so that more of it is better."""
        roots = []
        for arms in zip(*(each.scored_arms() for each in members), strict=True):
            matrix = np.eye(len(members))
            for first, second in combinations(range(len(members)), 2):
                wanted = correlation * signs[first] * signs[second]
                latent = wanted if is_copula else _between(arms[first], arms[second], wanted)
                matrix[first, second] = matrix[second, first] = latent
            values, axes = np.linalg.eigh(matrix)
            if values[0] < -1e-9:
                raise refusal("design.correlation", "cannot be had between all of these outcomes")
            roots.append(axes * np.sqrt(values.clip(0)) @ axes.T)
        tied = cls(members, roots)
        require_drawable(sum(tied._patients))
        return tied

    @property
    def _patients(self) -> list[int]:
        by_arm = zip(*(each.scored_arms() for each in self.members), strict=True)
        return [max(int(each.n[-1]) for each in arms) for arms in by_arm]

    @property
    def block(self) -> int:
        return min(max(_SCORES_IN_BLOCK // (sum(self._patients) * len(self.members)), 1), 10_000)

    def draw(self, rng: np.random.Generator, trials: int) -> list[Draws]:
        sums: list[list[Sums]] = [[] for _ in self.members]
        for arm, (root, patients) in enumerate(zip(self.roots, self._patients, strict=True)):
            apart = rng.standard_normal((len(root), trials, patients), np.float32)
            tied = np.einsum("ab,btp->atp", root.astype(np.float32), apart)
            for own, member, scores in zip(sums, self.members, tied, strict=True):
                law, n = member.scored_arms()[arm]
                own.append(
                    law.sums_of(rng, scores[:, : n[-1]], np.diff(n, prepend=0)).cumsum(axis=1)
                )
        return [each.from_sums(own) for each, own in zip(self.members, sums, strict=True)]


def _between(first: ScoredArm, second: ScoredArm, wanted: float) -> float:
    """Only the patients who have both outcomes carry the correlation."""
    fewer, more = sorted([int(first.n[-1]), int(second.n[-1])])
    return latent_correlation(first.law.cut, second.law.cut, wanted * math.sqrt(more / fewer))


def latent_correlation(first: float | None, second: float | None, wanted: float) -> float:
    """That of two scores which gives their outcomes the `wanted` one. A cut makes a response."""
    if any(cut is not None and abs(cut) > _FURTHEST_CUT for cut in (first, second)):
        return 0.0

    def excess(latent: float) -> float:
        return _of_outcomes(first, second, latent) - wanted

    try:
        return increasing_root(excess, 0.0, 0.5, lowest=-1.0, highest=1.0)
    except NoRoot as failure:
        if abs(excess(failure.limit)) < 1e-6:
            return failure.limit
        most = abs(_of_outcomes(first, second, failure.limit))
        message = f"cannot be had: a patient's outcomes would need {abs(wanted):.3g}, and these"
        raise refusal(
            "design.correlation", f"{message} allow at most {most:.3g} that way"
        ) from None


def _of_outcomes(first: float | None, second: float | None, latent: float) -> float:
    """Two responses have a covariance whose slope is the bivariate density (Plackett 1954)."""
    cuts = [each for each in (first, second) if each is not None]
    sds = math.prod(math.sqrt(normal_cdf(each) * normal_cdf(-each)) for each in cuts)
    if len(cuts) < 2:
        return (
            latent * math.prod(math.exp(-(c**2) / 2) / math.sqrt(2 * math.pi) for c in cuts) / sds
        )
    (a, b), (nodes, weights) = cuts, np.polynomial.legendre.leggauss(48)
    half = math.asin(latent) / 2
    angles = half * (1 + nodes)
    density = np.exp(-(a**2 + b**2 - 2 * a * b * np.sin(angles)) / (2 * np.cos(angles) ** 2))
    return float(half * (weights * density).sum() / (2 * math.pi) / sds)
