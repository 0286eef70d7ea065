"""Repeated measurements with dropout, and the mixed model fitted to them.

Outcomes are held as independent innovations, one for each visit. A model with an unstructured
covariance gives the same test on those as on any correlated outcomes that they make.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from workbench.core.numerics import Floats, Integers
from workbench.simulation.laws import Scored, Sums

_FIRST = 2  # the place of the first visit, after a constant and the baseline


@dataclass(frozen=True)
class Visits(Scored):
    """By visit, the sums of products of (1, baseline, visits) over those who are seen at it."""

    retention: tuple[float, ...]
    weights: tuple[float, ...]  # of the innovations in the contrast
    shift: float = 0.0

    @property
    def _means(self) -> Floats:
        """The likeliest way for the contrast to move by the shift."""
        return np.asarray(self.shift * np.divide(self.weights, self.retention))

    def sums(self, rng: Generator, patients: Integers) -> Sums:
        return self._products(self._roots(rng, patients[:, 0]))

    def sums_of(self, rng: Generator, scores: Floats, stages: Integers) -> Sums:
        """The scores' mean decides the one direction of the innovations that the contrast sees."""
        roots = self._roots(rng, np.full(len(scores), stages[0]))
        counts, means = roots[:, :, :1, 0] ** 2, roots[:, :, _FIRST:, 0]
        is_seen = np.tri(len(self.retention))  # [last visit, visit]
        seen = np.maximum((counts * is_seen).sum(axis=1, keepdims=True), 1)
        along = np.sqrt(counts) * is_seen * self.weights / seen
        along /= np.maximum(np.sqrt((along**2).sum(axis=(1, 2), keepdims=True)), 1e-300)
        gap = scores.sum(axis=1) / np.sqrt(stages[0]) - (along * means).sum(axis=(1, 2))
        means += along * gap[:, None, None]
        return self._products(roots)

    def _roots(self, rng: Generator, patients: Integers) -> Floats:
        """By last visit, a triangular root of those patients' products (Bartlett 1933).

        Its first column holds their means. Few patients leave its last columns empty.
        """
        visits, trials = len(self.retention), len(patients)
        leaving, width = -np.diff([*self.retention, 0.0]), visits + _FIRST
        counts = rng.multinomial(patients, [*leaving, 1 - self.retention[0]])[:, :-1, None]
        roots, (rows, columns) = (
            np.zeros((trials, visits, width, width)),
            np.tril_indices(width, -1),
        )
        left, diagonal = np.maximum(counts - np.arange(width), 0), np.arange(width)
        roots[..., rows, columns] = rng.standard_normal((trials, visits, len(rows)))
        roots[..., diagonal, diagonal] = np.sqrt(2 * rng.standard_gamma(left / 2))
        roots[..., :1, 0] = np.sqrt(counts)
        roots[..., _FIRST:, 0] += np.sqrt(counts) * self._means
        return np.asarray(roots * (left > 0)[..., None, :])

    @staticmethod
    def _products(roots: Floats) -> Sums:
        trials, visits, width, _ = roots.shape
        still_seen = np.einsum("tvik,tvjk->tvij", roots, roots)[:, ::-1].cumsum(axis=1)[:, ::-1]
        return np.asarray(still_seen.reshape(trials, 1, visits * width**2))

    def tilted(self, shift: float) -> "Visits":
        return replace(self, shift=shift)

    def log_likelihood(self, sums: Sums, patients: Integers) -> Floats:
        seen, totals = _seen_and_totals(_by_visit(sums[:, 0], len(self.retention)))
        return np.asarray((self._means * (totals - seen * self._means / 2)).sum(axis=1))[:, None]


def _by_visit(sums: Floats, visits: int) -> Floats:
    return sums.reshape(len(sums), visits, visits + _FIRST, visits + _FIRST)


def _seen_and_totals(products: Floats) -> tuple[Floats, Floats]:
    """As [trial, visit]."""
    visit = np.arange(products.shape[1])
    return np.rint(products[:, :, 0, 0]), products[:, visit, 0, visit + _FIRST]


def fit_as_known(control: Floats, experimental: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The contrast and its variance, by generalised least squares."""
    (n1, first), (n2, second) = (
        _seen_and_totals(_by_visit(each, len(weights))) for each in (control, experimental)
    )
    n1, n2 = (np.where(each > 0, each, np.nan) for each in (n1, n2))
    contrast = (weights * (second / n2 - first / n1)).sum(axis=1)
    return contrast, (weights**2 * (1 / n1 + 1 / n2)).sum(axis=1)


def fit(
    control: Floats, experimental: Floats, weights: Floats, has_baseline: bool
) -> tuple[Floats, Floats, Floats]:
    """The contrast, its variance and its degrees of freedom, by REML; NaN if too few were seen.

    With monotone dropout the likelihood is that of a regression of each visit on the arm, the
    baseline and the visits before it (Tang 2017). The variance is the model's own.
    """
    visits, start = len(weights), _FIRST - has_baseline
    arms = [_by_visit(each, visits) for each in (control, experimental)]
    n1, n2 = (_seen_and_totals(each)[0] for each in arms)
    df = n1 + n2 - 2 - has_baseline
    can_fit = (np.minimum(n1, n2)[:, -1] > 0) & (df[:, -1] >= visits)
    left = np.tile(weights, (int(can_fit.sum()), 1))  # what each visit still weighs
    contrast, variance = np.zeros((2, len(left)))
    for visit in reversed(range(visits)):
        first, second = (_centred(each[can_fit, visit], start, _FIRST + visit + 1) for each in arms)
        gap, within = second[0] - first[0], first[1] + second[1]
        slopes = np.linalg.solve(within[:, :-1, :-1], within[:, :-1, -1:])[:, :, 0]
        residual = within[:, -1, -1] - (slopes * within[:, :-1, -1]).sum(axis=1)
        leverage = 1 / n1[can_fit, visit] + 1 / n2[can_fit, visit]
        if has_baseline:
            leverage += gap[:, 0] ** 2 / within[:, 0, 0]
        contrast += left[:, visit] * (gap[:, -1] - (slopes * gap[:, :-1]).sum(axis=1))
        variance += left[:, visit] ** 2 * residual / df[can_fit, visit] * leverage
        left[:, :visit] += left[:, [visit]] * slopes[:, int(has_baseline) :]
    found = np.full((3, len(df)), np.nan)
    found[:, can_fit] = contrast, variance, df[can_fit, -1]
    return found[0], found[1], found[2]


def _centred(products: Floats, start: int, end: int) -> tuple[Floats, Floats]:
    """The means of these variables, and their products about them."""
    totals = products[:, 0, start:end]
    means = totals / products[:, 0, :1]
    return means, products[:, start:end, start:end] - totals[:, :, None] * means[:, None, :]
