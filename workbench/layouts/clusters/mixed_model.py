"""A linear mixed model for clusters over periods, fitted to many trials at once.

A cluster's period means have the covariance A·J + D·I. So its inverse is W/D + B/(D + P·A), where B
averages its P periods and W = I − B; and every matrix that the fit needs is a weighted sum of each
sequence's X'WX and X'BX. A and D have a part from the patients, whose variance is estimated within
the cells, and a part from the cluster, found by REML. The test is Kenward and Roger's (1997).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.core.numerics import Floats
from workbench.layouts.clusters.cells import Cells

_ROUNDS = 5  # of Fisher's scoring; more move no test by as much as its simulation error
_MOST_BELOW = 0.8  # D may be estimated below the patients' part by this share, as ANOVA allows


@dataclass(frozen=True)
class Sequences:
    """The fixed effects are one for each period, and last the treatment's."""

    seen: Floats  # [sequence, period]: 1 where there are data
    x: Floats  # [sequence, period, effect]

    @classmethod
    def of(cls, treated: Floats) -> "Sequences":
        seen, periods = 1.0 * ~np.isnan(treated), treated.shape[1]
        x = np.dstack([np.tile(np.eye(periods), (len(treated), 1, 1)), np.nan_to_num(treated)])
        return cls(seen, x * seen[:, :, None])

    @property
    def periods(self) -> Floats:
        return np.asarray(self.seen.sum(axis=1))

    def weighted(self, within: Floats, between: Floats) -> Floats:
        """Σ within·X'WX + between·X'BX, for weights with the sequences on their last axis."""
        sums = self.x.sum(axis=1)
        means = sums[:, :, None] * sums[:, None, :] / self.periods[:, None, None]
        parts = np.concatenate([np.einsum("spa,spb->sab", self.x, self.x) - means, means])
        # By einsum, as the last digits of a large matrix product depend on the number of threads.
        weights = np.concatenate([within, between], axis=-1)
        return np.asarray(np.einsum("...s,sab->...ab", weights, parts))


class Fitted(NamedTuple):
    """By trial."""

    estimate: Floats  # of the contrast
    variance: Floats  # as the model gives it
    adjusted: Floats  # for the error in the variances
    df: Floats
    lasting: Floats  # the variance of clusters
    passing: Floats  # and that of their periods


@dataclass(frozen=True)
class _Step:
    """The generalised least squares at one guess of the variances, and what scoring needs."""

    effects: Floats  # [trial, effect]
    covariance: Floats
    slopes: list[Floats]  # X'V⁻¹VₐV⁻¹X, for the lasting and the passing variance
    curves: list[list[Floats]]  # X'V⁻¹VₐV⁻¹VᵦV⁻¹X
    score: Floats  # [variance, trial]
    information: Floats  # [variance, variance, trial]


def fitted(sequences: Sequences, cells: Cells, shared: float, contrast: Floats) -> Fitted:
    """Clusters come sequence by sequence. `shared` is a cohort's correlation over periods."""
    shape = len(cells.means), len(sequences.seen), -1, sequences.seen.shape[1]
    seen, sizes = sequences.seen[:, None], cells.sizes.reshape(*shape[:3])
    y = cells.means.reshape(shape) * seen
    squares = (cells.squares.reshape(shape) * seen).sum(axis=(1, 2, 3))
    within = squares / np.maximum(((sizes - 1) * sequences.periods[:, None]).sum(axis=(1, 2)), 1)
    noise = within[:, None, None] / sizes
    spread = np.maximum(y.var(axis=(1, 2, 3)), 1e-100)
    least = (
        np.maximum(-_MOST_BELOW * (1 - shared) * noise.min(axis=(1, 2)), -spread) + 1e-6 * spread
    )
    lasting, passing = spread / 10, np.where(within > 0, 0.0, spread) + 1e-6 * spread
    for round_ in range(_ROUNDS + 1):
        a, d = (
            lasting[:, None, None] + shared * noise,
            passing[:, None, None] + (1 - shared) * noise,
        )
        step = _step(sequences, y, 1 / d, 1 / (d + sequences.periods[:, None] * a))
        if round_ < _ROUNDS:
            lasting, passing = _scored(step, lasting, passing, least)
    return Fitted(*_kenward_roger(step, contrast), lasting, passing)


def _step(sequences: Sequences, y: Floats, u: Floats, v: Floats) -> _Step:
    """V⁻¹ = u·W + v·B for each cluster. Its derivatives by the two variances are P·B and W + B."""
    periods, seen = sequences.periods[:, None], sequences.seen[:, None]

    def weighted(within: Floats, between: Floats) -> Floats:
        return sequences.weighted(within.sum(axis=2), between.sum(axis=2))

    means = y.sum(axis=3) / periods
    inverse_y = np.einsum("tsk,tskp->tsp", u, y) + ((v - u) * means).sum(axis=2)[..., None]
    covariance = np.asarray(np.linalg.inv(weighted(u, v)), float)
    effects = np.einsum("tab,tb->ta", covariance, np.einsum("spa,tsp->ta", sequences.x, inverse_y))
    residuals = (y - np.einsum("spa,ta->tsp", sequences.x, effects)[:, :, None]) * seen
    between = residuals.sum(axis=3) ** 2 / periods
    within = np.einsum("tskp,tskp->tsk", residuals, residuals) - between
    # Each derivative, times V⁻¹, on the two strata.
    parts = (np.zeros_like(u), periods * v), (u, v)
    slopes = [weighted(u * own, v * other) for own, other in parts]
    products = [covariance @ each for each in slopes]
    score, information = np.empty((2, len(y))), np.empty((2, 2, len(y)))
    curves = [[covariance] * 2 for _ in parts]
    for a, (own, other) in enumerate(parts):
        each = own * (u * within - (periods - 1)) + other * (v * between - 1)
        score[a] = (each.sum(axis=(1, 2)) + np.einsum("taa->t", products[a])) / 2
        for b in range(a + 1):
            twice = own * parts[b][0], other * parts[b][1]
            curves[a][b] = curves[b][a] = weighted(u * twice[0], v * twice[1])
            trace = ((periods - 1) * twice[0] + twice[1]).sum(axis=(1, 2))
            trace -= 2 * np.einsum("tab,tab->t", covariance, curves[a][b])
            trace += np.einsum("tab,tba->t", products[a], products[b])
            information[a, b] = information[b, a] = trace / 2
    return _Step(effects, covariance, slopes, curves, score, information)


def _inverse(information: Floats) -> Floats:
    """If the data say nothing of the lasting variance, it is left as it is."""
    (a, b), (_, d) = information
    determinant = a * d - b * b
    is_regular = determinant > 1e-10 * np.abs(a * d)
    regular = np.array([[d, -b], [-b, a]]) / np.where(is_regular, determinant, 1.0)
    return np.where(
        is_regular, regular, np.array([[0 * d, 0 * d], [0 * d, 1 / np.maximum(d, 1e-300)]])
    )


def _scored(step: _Step, lasting: Floats, passing: Floats, least: Floats) -> tuple[Floats, Floats]:
    """A variance that meets its limit stays there, and the other makes the best of that."""
    (a, b), (_, d) = np.maximum(step.information, 1e-300)
    first = np.maximum((_inverse(step.information)[0] * step.score).sum(axis=0), -lasting)
    free = (step.score[1] - b * first) / d
    second = np.maximum(free, least - passing)
    first = np.where(second > free, np.maximum((step.score[0] - b * second) / a, -lasting), first)
    return lasting + first, passing + second


def _kenward_roger(step: _Step, contrast: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The estimate, its variance as fitted and as adjusted, and Satterthwaite's df."""
    along, errors = step.covariance @ contrast, _inverse(step.information)
    pulled = [np.einsum("tab,tb->ta", each, along) for each in step.slopes]
    variance = np.einsum("ta,a->t", along, contrast)
    gradient = np.array([np.einsum("ta,ta->t", each, along) for each in pulled])
    adjusted = variance.copy()
    for a, b in np.ndindex(2, 2):
        bend = np.einsum("ta,tab,tb->t", along, step.curves[a][b], along)
        bend -= np.einsum("ta,tab,tb->t", pulled[a], step.covariance, pulled[b])
        adjusted += 2 * errors[a, b] * bend
    uncertainty = np.einsum("at,abt,bt->t", gradient, errors, gradient)
    df = np.maximum(2 * variance**2 / np.maximum(uncertainty, 1e-300), 1.0)
    return (
        np.einsum("ta,a->t", step.effects, contrast),
        variance,
        np.maximum(adjusted, variance),
        df,
    )
