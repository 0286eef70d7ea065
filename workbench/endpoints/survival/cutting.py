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
    """Infinite if it never comes. A few passes that only count are faster than one sort.

    The search starts at the time of the trial before, and interpolates once it has two sides.
    """
    cuts, guess = np.empty(len(event_at)), 1.0
    for trial in range(len(event_at)):
        times, count = event_at[trial], counts[trial]
        low, high, at_low, at_high, tries = 0.0, math.inf, 0, 0, 0
        found = _count_until(times, guess)
        while found != count and high - low > 1e-15 * low:
            tries += 1
            if found < count:
                low, at_low = guess, found
            else:
                high, at_high = guess, found
            if tries == 3 and high == math.inf and _count_until(times, 1e300) < count:
                break
            if low == 0 or high == math.inf:
                guess *= math.exp(min(max(1.5 * tries**2 * (count - found) / count, -1.0), 1.0))
            else:
                share = (count - at_low + 0.5) / (at_high - at_low + 1) if tries < 8 else 0.5
                guess = low + share * (high - low)
            found = _count_until(times, guess)
        until = guess if found == count else high
        cuts[trial] = _latest_until(times, until) if until < math.inf else until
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
def expose(entry: Floats, followed: Floats, cuts: Floats, times: Floats) -> None:
    """As `observe` gives the times, but with all their digits."""
    for trial in range(len(cuts)):
        cut = cuts[trial]
        for patient in range(entry.shape[1]):
            available = cut - entry[trial, patient]
            times[trial, patient] = max(min(followed[trial, patient], available), 0.0)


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
