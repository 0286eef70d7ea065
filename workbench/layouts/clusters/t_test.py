"""The t test of cluster means, each weighted by the inverse of its estimated variance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workbench.contracts.outcome import Outcome
from workbench.core.numerics import Floats
from workbench.layouts.clusters.cells import Cells
from workbench.methods.tails import z_with_p_of

_REML_STEPS = 2


class _Group(NamedTuple):
    """As [trial, cluster]."""

    values: Floats
    noise: Floats  # the part of each one's variance that comes from its patients


class _Fit(NamedTuple):
    means: list[Floats]  # of each group, by trial
    variances: list[Floats]  # of those means
    df: Floats


def compared(control: Cells, other: Cells, outcome: Outcome, is_pooled: bool) -> Floats:
    """As z with the same p-value. Arms that vary differently get Satterthwaite's df."""
    if is_pooled:
        fit = _fit(_groups(control, other))
        return _z(outcome.contrast(*fit.means), fit.variances[0] + fit.variances[1], fit.df)
    fits = _fit(_groups(control)), _fit(_groups(other))
    first, second = outcome.ratio**2 * fits[0].variances[0], fits[1].variances[0]
    apart = np.maximum(first**2 / fits[0].df + second**2 / fits[1].df, 1e-300)
    contrast = outcome.contrast(fits[0].means[0], fits[1].means[0])
    return _z(contrast, first + second, np.maximum((first + second) ** 2 / apart, 1))


def paired(control: Cells, other: Cells, outcome: Outcome) -> Floats:
    [first], [second] = _groups(control), _groups(other)
    noise = outcome.ratio**2 * first.noise + second.noise
    fit = _fit([_Group(outcome.contrast(first.values, second.values), noise)])
    return _z(fit.means[0], fit.variances[0], fit.df)


def _groups(*arms: Cells) -> list[_Group]:
    """With one variance within clusters, for all these arms."""
    squares = sum(each.squares.sum(axis=1) for each in arms)
    within = squares / np.maximum(sum((each.sizes - 1).sum(axis=1) for each in arms), 1)
    return [_Group(each.means[..., 0], within / each.sizes[..., 0]) for each in arms]


def _fit(groups: Sequence[_Group]) -> _Fit:
    """Weighted least squares, with the variance between clusters by two steps of REML.

    Weights that are estimated cost degrees of freedom, by Satterthwaite's rule. Without that, a
    dozen clusters of very unequal sizes rejected 0.07 of the time at a level of 0.05.
    """
    df = sum(each.values.shape[1] - 1 for each in groups)
    excess = sum(
        (values.shape[1] - 1) * (values.var(axis=1, ddof=1) - noise.mean(axis=1))
        for values, noise in groups
    )
    between = np.maximum(excess / df, 0.0)
    are_equal = all((noise == noise[:, :1]).all() for _, noise in groups)
    for _ in range(1 if are_equal else _REML_STEPS + 1):
        sums = [_Sums.of(each, between) for each in groups]
        information = sum(each.information for each in sums)
        between = np.maximum(between + sum(each.score for each in sums) / information, 0.0)
    scale = sum(each.squares for each in sums) / df
    variance, slope = sum(1 / each.weight for each in sums), sum(each.slope for each in sums)
    own_df = np.clip(2 * information * (variance / slope) ** 2, 1, df)
    return _Fit([each.mean for each in sums], [scale / each.weight for each in sums], own_df)


class _Sums(NamedTuple):
    """Of one group, by trial."""

    mean: Floats
    weight: Floats
    squares: Floats
    slope: Floats  # of the mean's variance, by that between clusters
    score: Floats
    information: Floats

    @classmethod
    def of(cls, group: _Group, between: Floats) -> "_Sums":
        weights = 1 / np.maximum(between[:, None] + group.noise, 1e-60)
        squared = weights * weights
        first, second, third = (each.sum(axis=1) for each in (weights, squared, squared * weights))
        mean = (weights * group.values).sum(axis=1) / first
        weighted = weights * (group.values - mean[:, None]) ** 2
        score = ((weights * weighted).sum(axis=1) - first + second / first) / 2
        information = np.maximum(second - 2 * third / first + (second / first) ** 2, 1e-300) / 2
        return cls(mean, first, weighted.sum(axis=1), second / first**2, score, information)


def _z(contrast: Floats, variance: Floats, df: Floats) -> Floats:
    has_variance = variance > 1e-24 * contrast**2
    return z_with_p_of(contrast / np.sqrt(np.where(has_variance, variance, np.nan)), df)
