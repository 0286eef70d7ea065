"""Curves for the pooled time to an event, each with the doubt about its parameters."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.random import Generator
from scipy.special import logsumexp

from workbench.core.numerics import Flags, Floats
from workbench.trial_data import spline

_FEWEST_IN_PIECE = 4
_FEWEST_FOR_SPLINE = 15


@dataclass(frozen=True)
class Model:
    aic: float
    # So many draws of the cumulative hazard at these times, as [draw, time].
    draw: Callable[[Generator, int, Floats], Floats]


def exponential(time: Floats, event: Flags) -> Model | None:
    return _in_pieces(time, event, [[np.empty(0)]])


def piecewise(time: Floats, event: Flags) -> Model | None:
    """One change of the hazard or two, with the doubt about where they are."""
    deaths = time[event]
    fine, coarse = (np.unique(np.quantile(deaths, np.arange(1, k) / k)) for k in (30, 12))
    by_count = [list(combinations(fine, 1)), list(combinations(coarse, 2))]
    return _in_pieces(time, event, [[np.array(each) for each in own] for own in by_count])


def _in_pieces(time: Floats, event: Flags, by_count: list[list[Floats]]) -> Model | None:
    """Each count of changes weighs alike, and within it each set of times."""
    fits, scores = [], []
    for choices in by_count:
        own = [each for cuts in choices if (each := _pieces(time, event, cuts))]
        fits += own
        scores += [
            events @ np.log(events / exposure) - events.sum() - len(events) - np.log(len(own))
            for _, events, exposure in own
        ]
    if not fits:
        return None
    total = logsumexp(scores)

    def draw(rng: Generator, count: int, at: Floats) -> Floats:
        counts = rng.multinomial(count, np.exp(np.array(scores) - total))
        found = [np.empty((0, len(at)))]
        for (edges, events, exposure), own in zip(fits, counts, strict=True):
            if own:
                rates = rng.gamma(events, 1 / exposure, (own, len(events)))
                found.append(rates @ _time_within(at, edges).T)
        return np.vstack(found)

    return Model(-2 * float(total - np.log(len(by_count))), draw)


def _pieces(time: Floats, event: Flags, cuts: Floats) -> tuple[Floats, Floats, Floats] | None:
    edges = np.concatenate([[0.0], cuts, [np.inf]])
    events = np.bincount(np.searchsorted(cuts, time[event]), minlength=len(cuts) + 1).astype(float)
    exposure = _time_within(time, edges).sum(axis=0)
    is_thin = len(cuts) and events.min() < _FEWEST_IN_PIECE
    return None if is_thin or exposure.min() <= 0 else (edges, events, exposure)


def _time_within(time: Floats, edges: Floats) -> Floats:
    return np.asarray(np.clip(time[:, None] - edges[:-1], 0, np.diff(edges)))


def weibull(time: Floats, event: Flags) -> Model | None:
    return _flexible(time, event, df=1) if len(np.unique(time[event])) >= 3 else None


def natural_spline(time: Floats, event: Flags) -> Model | None:
    distinct = len(np.unique(time[event]))
    return _flexible(time, event, 2 + (distinct >= 50)) if distinct >= _FEWEST_FOR_SPLINE else None


def _flexible(time: Floats, event: Flags, df: int) -> Model | None:
    """Royston and Parmar's model, which with one degree of freedom is Weibull's."""
    data = spline.grouped_times(time, event, np.zeros(len(time), bool))
    fit = spline.fit(data, df, None)
    if fit is None:
        return None

    def draw(rng: Generator, count: int, at: Floats) -> Floats:
        heights = rng.multivariate_normal(fit.coefficients, fit.covariance, count, method="eigh")
        logs = heights @ fit.basis.at(np.log(at), 0).T
        # A draw may dip on either side of the data, which a cumulative hazard cannot.
        middle = np.searchsorted(at, np.median(time[event]))
        logs[:, middle::-1] = np.minimum.accumulate(logs[:, middle::-1], axis=1)
        return np.exp(np.minimum(np.maximum.accumulate(logs, axis=1), 300))

    return Model(fit.aic + 2 * float(data.events @ data.log_time), draw)


MODELS = {
    "exponential": exponential,
    "weibull": weibull,
    "piecewise": piecewise,
    "spline": natural_spline,
}
