"""Patients drawn from a trial model, and what is known of them at a data cut."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from workbench.compiled import kernel
from workbench.endpoints.survival.model import TrialModel
from workbench.endpoints.survival.piecewise import Piecewise
from workbench.endpoints.survival.statistics.risk_tables import Keys, RiskTables, tabulate
from workbench.numerics import Floats

Singles = NDArray[np.float32]


class Cut(NamedTuple):
    tables: RiskTables
    enrolled: Floats
    events: Floats


class Cohort:
    """Room for some trials at once, as [trial, patient], with the control patients first.

    It is drawn into again and again, so that it stays in the processor's cache.
    """

    def __init__(self, model: TrialModel, controls: int, patients: int, trials: int) -> None:
        self._controls = controls
        self._entry = _inverse(model.accrual.density, model.accrual.initial_share)
        control, experimental = model.arms
        self._failure = _inverse(control.hazard), _inverse(experimental.hazard)
        self._dropout = _inverse(control.dropout), _inverse(experimental.dropout)
        self._loses_patients = control.dropout.total + experimental.dropout.total > 0
        # `followed` runs from entry to the event or dropout; `event_at` is in calendar time.
        self.entry, self.followed, self.event_at, self._spare = np.empty((4, trials, patients))
        self._keys = np.empty((trials, patients), np.uint32)
        self._times = np.empty((trials, patients), np.float32)
        self._tables = RiskTables.empty(trials, patients)

    def draw(self, rng: np.random.Generator) -> None:
        """Every time is the inverse of its cumulative rate at a random level."""
        bits = rng.bit_generator.random_raw(self.entry.size).view(np.uint32).reshape(2, -1)
        _uniforms(bits[0], self._spare.reshape(-1))
        _invert(self._spare, 1.0, self._controls, self._entry, self._entry, self.entry)
        _uniforms(bits[1], self._spare.reshape(-1))
        _invert(
            np.log(self._spare, out=self._spare),
            -1.0,
            self._controls,
            *self._failure,
            self.followed,
        )
        np.add(self.entry, self.followed, out=self.event_at)
        if self._loses_patients:
            lost = np.empty_like(self.entry)
            _invert(
                rng.standard_exponential(out=self._spare), 1.0, self._controls, *self._dropout, lost
            )
            _drop_out(lost.reshape(-1), self.followed.reshape(-1), self.event_at.reshape(-1))

    def time_of_event(self, count: int) -> Floats:
        """When each trial has this many events or, failing that, when its follow-up runs out."""
        return _time_of_event(self.entry, self.followed, self.event_at, count)

    def cut(self, at: Floats) -> Cut:
        """The data at each trial's calendar time. The tables are valid until the next cut."""
        enrolled, events = _observe(
            self.entry, self.followed, self.event_at, at, self._times, self._keys
        )
        _encode(self._times.view(np.uint32), self._controls, self._keys)
        self._keys.sort()
        _decode(self._keys.reshape(-1), self._times.view(np.uint32).reshape(-1))
        tabulate(self._keys, self._times, self._tables)
        return Cut(self._tables, enrolled, events)


def _inverse(rate: Piecewise, level_at_zero: float = 0.0) -> Floats:
    """Rows: the level at which each piece starts, its start, and the time per unit of level."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.array([rate.levels + level_at_zero, rate.starts, 1 / rate.values])


@kernel
def _uniforms(bits: Keys, uniforms: Floats) -> None:
    for i in range(len(bits)):
        uniforms[i] = (bits[i] + 0.5) * 2.0**-32


@kernel
def _invert(
    levels: Floats, sign: float, controls: int, control: Floats, experimental: Floats, times: Floats
) -> None:
    for trial in range(len(levels)):
        _invert_arm(levels[trial, :controls], sign, control, times[trial, :controls])
        _invert_arm(levels[trial, controls:], sign, experimental, times[trial, controls:])


@kernel
def _invert_arm(levels: Floats, sign: float, pieces: Floats, times: Floats) -> None:
    """Each piece overwrites the times that reach it: more work than a search, but no branch."""
    for patient in range(len(levels)):
        times[patient] = 0.0
    for piece in range(pieces.shape[1]):
        level, start, pace = pieces[0, piece], pieces[1, piece], pieces[2, piece]
        for patient in range(len(levels)):
            beyond = sign * levels[patient] - level
            times[patient] = start + beyond * pace if beyond > 0 else times[patient]


@kernel
def _drop_out(lost: Floats, followed: Floats, event_at: Floats) -> None:
    for patient in range(len(lost)):
        event_at[patient] = math.inf if lost[patient] < followed[patient] else event_at[patient]
        followed[patient] = min(lost[patient], followed[patient])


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
def _time_of_event(entry: Floats, followed: Floats, event_at: Floats, count: int) -> Floats:
    """Found by bisection: a dozen passes that only count are faster than one sort."""
    cuts, guess = np.empty(len(entry)), 1.0
    for trial in range(len(entry)):
        times = event_at[trial]
        if _count_until(times, 1e300) < count:
            latest = 0.0
            for patient in range(len(times)):
                leaves = followed[trial, patient] if followed[trial, patient] < math.inf else 0.0
                latest = max(latest, entry[trial, patient] + leaves)
            cuts[trial] = latest
            continue
        low, high, found = 0.0, math.inf, _count_until(times, guess)
        while found != count and high - low > 1e-15 * low:
            low, high = (guess, high) if found < count else (low, guess)
            guess = 0.5 * (low + high) if high < math.inf else 1.25 * low
            found = _count_until(times, guess)
        cuts[trial] = _latest_until(times, guess if found == count else high)
    return cuts


@kernel
def _observe(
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
def _encode(time_bits: Keys, controls: int, keys: Keys) -> None:
    """Positive floats sort as their bits do. A time is rounded up, so no follow-up is lost."""
    for trial in range(len(keys)):
        for patient in range(keys.shape[1]):
            code = np.uint32(time_bits[trial, patient] + 2) >> 1
            keys[trial, patient] = code << 2 | keys[trial, patient] << 1 | (patient >= controls)


@kernel
def _decode(keys: Keys, time_bits: Keys) -> None:
    for i in range(len(keys)):
        time_bits[i] = keys[i] >> 2 << 1
