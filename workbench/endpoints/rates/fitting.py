"""Negative binomial regression on the arm, with the logarithm of the exposure as its offset."""

import math

import numpy as np

from workbench.core.compiled import kernel
from workbench.core.numerics import Floats, Integers


@kernel
def fitted(control: Integers, experimental: Integers, times: Floats, is_poisson: bool) -> Floats:
    """The likeliest log rate ratio, its variance and the dispersion, as [figure, trial, look].

    An arm has its patients by count and, within that, by exposure. One with no event gives NaN.
    """
    found = np.full((3, *control.shape[:2]), np.nan)
    exceeding = np.empty(max(control.shape[2], experimental.shape[2]) // len(times) + 1)
    patients, events = np.empty((2, len(times))), np.empty((2, len(times)))
    for trial in range(control.shape[0]):
        for look in range(control.shape[1]):
            exceeding[:], patients[:], events[:] = 0.0, 0.0, 0.0
            _tabulate(control[trial, look], exceeding, patients[0], events[0])
            _tabulate(experimental[trial, look], exceeding, patients[1], events[1])
            left, largest = patients.sum(), 0
            while left > 0:
                left -= exceeding[largest]
                exceeding[largest] = left
                largest += 1
            if events[0].sum() and events[1].sum():
                own = _fit(exceeding[:largest], patients, events, times, is_poisson)
                found[0, trial, look], found[1, trial, look], found[2, trial, look] = own
    return found


@kernel
def _tabulate(cells: Integers, by_count: Floats, patients: Floats, events: Floats) -> None:
    for cell in range(len(cells)):
        if cells[cell]:
            count, time = divmod(cell, len(patients))
            by_count[count] += cells[cell]
            patients[time] += cells[cell]
            events[time] += count * cells[cell]


@kernel
def _fit(
    exceeding: Floats, patients: Floats, events: Floats, times: Floats, is_poisson: bool
) -> tuple[float, float, float]:
    """The rates and the dispersion in turn. They are orthogonal, so a few rounds do."""
    means, k, variance = np.empty(patients.shape), 0.0, 0.0
    for arm in range(2):
        means[arm] = times * events[arm].sum() / (patients[arm] * times).sum()
    for _ in range(50):
        k = 0.0 if is_poisson else _likeliest(exceeding, patients, events, means, k)
        variance = moved = 0.0
        for arm in range(2):
            score = information = 0.0
            for time in range(len(times)):
                mean = means[arm, time]
                score += (events[arm, time] - patients[arm, time] * mean) / (1 + k * mean)
                information += patients[arm, time] * mean / (1 + k * mean)
            means[arm] *= math.exp(min(score / information, 1.0))
            variance, moved = variance + 1 / information, moved + abs(score / information)
        if moved < 1e-6:
            break
    return math.log(means[1, 0] / means[0, 0]), variance, k


@kernel
def _likeliest(
    exceeding: Floats, patients: Floats, events: Floats, means: Floats, k: float
) -> float:
    """The root of the score, by Newton's method inside a bracket; 0 if it starts out negative."""
    low, high = 0.0, math.inf
    for _ in range(200):
        score, slope = _score(k, exceeding, patients, events, means)
        if score <= 0 and k == 0:
            return 0.0
        low, high = (k, high) if score > 0 else (low, k)
        following = k - score / slope
        if abs(following - k) < 1e-6 * k + 1e-9:
            return max(following, 0.0)
        if not low < following < high:
            following = 0.5 * (low + high) if high < math.inf else 2 * low + 0.1
        k = following
    return k


@kernel
def _score(
    k: float, exceeding: Floats, patients: Floats, events: Floats, means: Floats
) -> tuple[float, float]:
    """For the dispersion, with its derivative (Lawless 1987).

    It is Σ Nⱼ·j/(1 + kj) − Σ n(km − ln(1 + km))/k² − Σ (y − nm)·m/(1 + km), where Nⱼ patients have
    a count above j, and each group has n patients, y events and the mean m.
    """
    score = slope = 0.0
    for j in range(1, len(exceeding)):
        term = j / (1 + k * j)
        score += exceeding[j] * term
        slope -= exceeding[j] * term * term
    for group in range(means.size):
        n, mean = float(patients.flat[group]), float(means.flat[group])
        x, excess = k * mean, float(events.flat[group]) - n * mean
        score -= excess * mean / (1 + x)
        slope += excess * (mean / (1 + x)) ** 2
        if x < 1e-4:  # where the difference would lose its digits
            score -= n * mean**2 * (1 / 2 - x / 3 + x * x / 4)
            slope += n * mean**3 * (1 / 3 - x / 2)
        else:
            gap = x - math.log1p(x)
            score -= n * gap / k**2
            slope += n * (2 * gap - x * x / (1 + x)) / k**3
    return score, slope
