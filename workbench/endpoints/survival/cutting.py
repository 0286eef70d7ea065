"""Data cuts of simulated trials, whose patients are given as [trial, patient]."""

import math

import numpy as np
from numpy.typing import NDArray

from workbench.core.compiled import kernel
from workbench.core.numerics import Floats
from workbench.endpoints.survival.statistics.risk_tables import Keys

Singles = NDArray[np.float32]


@kernel
def _count_until(times: Floats, until: float) -> int:
    count = 0
    for patient in range(len(times)):
        count += times[patient] <= until
    return count


@kernel
def _latest_until(times: Floats, until: float) -> float:
    """Positive floats order as their bits do, and a maximum of integers vectorises."""
    bits, latest = times.view(np.int64), 0
    for patient in range(len(times)):
        latest = max(latest, bits[patient] * (times[patient] <= until))
    return float(np.int64(latest).view(np.float64))


@kernel
def time_of_event(event_at: Floats, counts: Floats) -> Floats:
    """Found by bisection: a dozen passes that only count are faster than one sort."""
    cuts, guess = np.empty(len(event_at)), 1.0
    for trial in range(len(event_at)):
        times, count = event_at[trial], counts[trial]
        if _count_until(times, 1e300) < count:
            cuts[trial] = math.inf
            continue
        low, high, found = 0.0, math.inf, _count_until(times, guess)
        while found != count and high - low > 1e-15 * low:
            low, high = (guess, high) if found < count else (low, guess)
            guess = 0.5 * (low + high) if high < math.inf else 1.25 * low
            found = _count_until(times, guess)
        cuts[trial] = _latest_until(times, guess if found == count else high)
    return cuts


@kernel
def observe(
    entry: Floats, followed: Floats, event_at: Floats, cuts: Floats, times: Singles, censored: Keys
) -> tuple[Floats, Floats]:
    """A patient who has not entered is censored at time 0, and so is never at risk."""
    enrolled, events = np.empty(len(cuts)), np.empty(len(cuts))
    for trial in range(len(cuts)):
        cut, entered, failed = cuts[trial], 0, 0
        for patient in range(entry.shape[1]):
            available, event = cut - entry[trial, patient], event_at[trial, patient] <= cut
            times[trial, patient] = max(min(followed[trial, patient], available), 0.0)
            censored[trial, patient] = not event
            entered += available >= 0
            failed += event
        enrolled[trial], events[trial] = entered, failed
    return enrolled, events


@kernel
def encode(time_bits: Keys, arm: Keys, keys: Keys) -> None:
    """Positive floats sort as their bits do. A time is rounded up, so no follow-up is lost."""
    for trial in range(len(keys)):
        for patient in range(keys.shape[1]):
            code = np.uint32(time_bits[trial, patient] + 2) >> 1
            keys[trial, patient] = code << 2 | keys[trial, patient] << 1 | arm[patient]


@kernel
def decode(keys: Keys, time_bits: Keys) -> None:
    for i in range(len(keys)):
        time_bits[i] = keys[i] >> 2 << 1
