"""Random times, each the inverse of its cumulative hazard at a random level."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.core.compiled import kernel
from workbench.core.numerics import Floats
from workbench.endpoints.survival.curves import Arm, Curve
from workbench.endpoints.survival.piecewise import Piecewise
from workbench.endpoints.survival.statistics.risk_tables import Keys

_BITS_OF_ROOT_HALF = int(np.float64(0.5**0.5).view(np.int64))


def pieces(rate: Piecewise, level_at_zero: float = 0.0) -> Floats:
    """Rows: the level at which each piece starts, its start, and the time per unit of level."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.array([rate.levels + level_at_zero, rate.starts, 1 / rate.values])


class _Law(NamedTuple):
    """A `Curve` as a kernel sees it."""

    pieces: Floats
    shape: float
    cure: float
    power: float

    @classmethod
    def of(cls, curve: Curve) -> "_Law":
        hazard = curve.uncured
        numbers = float(hazard.shape), float(curve.cure), float(curve.power)
        return cls(pieces(hazard.in_power_of_time), *numbers)


@dataclass(frozen=True)
class Group:
    """The patients of one arm in one stratum, who are columns `start` to `end` of a cohort."""

    arm: Arm
    start: int
    end: int
    own: _Law
    other: _Law
    switching: Floats | None
    dropout: Floats
    max_follow_up: float

    @classmethod
    def of(cls, arm: Arm, start: int, end: int) -> "Group":
        return cls(
            arm=arm,
            start=start,
            end=end,
            own=_Law.of(arm.own),
            other=_Law.of(arm.other),
            switching=pieces(arm.switching) if arm.switches else None,
            dropout=pieces(arm.dropout),
            max_follow_up=float(arm.max_follow_up),
        )

    def fail(
        self, log_survival: Floats, switching: Callable[[int, int], Floats], times: Floats
    ) -> Floats | None:
        """Set each patient's time of the event: where the curve falls to the survival drawn.

        Gives the times at which they would switch, if they do.
        """
        own, columns = self.own, slice(self.start, self.end)
        if own.cure:
            alive = np.exp(log_survival[:, columns] / own.power)
            with np.errstate(divide="ignore"):  # The cured have the level minus infinity.
                levels = np.log(np.maximum(alive - own.cure, 0.0) / (1 - own.cure))
            uncured = np.empty_like(levels)
            invert(levels, -1.0, 0, levels.shape[1], own.pieces, uncured)
            times[:, columns] = uncured
        else:
            invert(log_survival, -1.0, self.start, self.end, own.pieces, times)
        if own.shape != 1:
            times[:, columns] **= 1 / own.shape
        if self.switching is None:
            return None
        levels = switching(self.start, self.end)
        switches = np.empty_like(levels)
        invert(levels, 1.0, 0, levels.shape[1], self.switching, switches)
        _switch(log_survival, switches, self.start, own, self.other, times)
        return switches

    def accumulate(self, times: Floats, switches: Floats | None, hazards: Floats) -> None:
        """Set each patient's cumulative hazard, up to a time from entry."""
        own, other = self.arm.own.cumulative_hazard, self.arm.other.cumulative_hazard
        columns = slice(self.start, self.end)
        if switches is not None:
            switched = np.minimum(switches, times[:, columns])
            hazards[:, columns] = own(switched) + other(times[:, columns]) - other(switched)
        elif self.own.cure or self.own.shape != 1:
            hazards[:, columns] = own(times[:, columns])
        else:  # The hazard is the inverse of its inverse.
            rates = self.arm.own.uncured.rates
            forwards = np.array([rates.starts, rates.levels, rates.values])
            invert(times, 1.0, self.start, self.end, forwards, hazards)

    def censor(self, levels: Floats, followed: Floats, event_at: Floats) -> None:
        _censor(levels, self.start, self.end, self.dropout, self.max_follow_up, followed, event_at)


@kernel
def uniforms(bits: Keys, drawn: Floats) -> None:
    for i in range(len(bits)):
        drawn[i] = (bits[i] + 0.5) * 2.0**-32


@kernel
def log_uniforms(bits: Keys, drawn: Floats) -> None:
    """Their logarithms, to 1e-12. It vectorises, and so is five times as fast as numpy's.

    With u = m·2^e and m within √2 of 1, ln u = e·ln 2 + 2·artanh((m − 1)/(m + 1)).
    """
    for i in range(len(bits)):
        whole = np.float64(bits[i] + 0.5).view(np.int64)
        e = (whole - _BITS_OF_ROOT_HALF) >> 52
        m = np.int64(whole - (e << 52)).view(np.float64)
        s = (m - 1) / (m + 1)
        x = s * s
        series = 1 / 3 + x * (1 / 5 + x * (1 / 7 + x * (1 / 9 + x * (1 / 11 + x * (1 / 13)))))
        drawn[i] = np.int32(e - 32) * math.log(2) + 2 * s * (1 + x * series)


@kernel
def invert(levels: Floats, sign: float, start: int, end: int, rate: Floats, times: Floats) -> None:
    for trial in range(len(levels)):
        _invert_row(levels[trial, start:end], sign, rate, times[trial, start:end])


@kernel
def _invert_row(levels: Floats, sign: float, rate: Floats, times: Floats) -> None:
    """Each piece overwrites the times that reach it: more work than a search, but no branch."""
    for patient in range(len(levels)):
        times[patient] = 0.0
    for piece in range(rate.shape[1]):
        level, start, pace = rate[0, piece], rate[1, piece], rate[2, piece]
        for patient in range(len(levels)):
            beyond = sign * levels[patient] - level
            times[patient] = start + beyond * pace if beyond > 0 else times[patient]


@kernel
def _censor(
    levels: Floats,
    start: int,
    end: int,
    dropout: Floats,
    limit: float,
    followed: Floats,
    event_at: Floats,
) -> None:
    lost = np.empty(end - start)
    for trial in range(len(levels)):
        _invert_row(levels[trial, start:end], 1.0, dropout, lost)
        time, event = followed[trial, start:end], event_at[trial, start:end]
        for patient in range(len(lost)):
            leaves = min(lost[patient], limit)
            event[patient] = math.inf if leaves < time[patient] else event[patient]
            time[patient] = min(leaves, time[patient])


@kernel
def _switch(
    log_survival: Floats, switches: Floats, start: int, own: _Law, other: _Law, times: Floats
) -> None:
    """One who switches before the event spends what is left of the level on the other curve."""
    for trial in range(len(switches)):
        for patient in range(switches.shape[1]):
            switch, column = switches[trial, patient], start + patient
            if switch < times[trial, column]:
                left = -log_survival[trial, column] - _cumulative_hazard(own, switch)
                level = _cumulative_hazard(other, switch) + left
                times[trial, column] = max(_time_reaching(other, level), switch)


@kernel
def _cumulative_hazard(law: _Law, time: float) -> float:
    scaled = time if law.shape == 1 else time**law.shape
    piece = law.pieces.shape[1] - 1
    while law.pieces[1, piece] > scaled:
        piece -= 1
    uncured = float(law.pieces[0, piece] + (scaled - law.pieces[1, piece]) / law.pieces[2, piece])
    if not law.cure:
        return uncured
    return -law.power * math.log1p((1 - law.cure) * math.expm1(-uncured))


@kernel
def _time_reaching(law: _Law, level: float) -> float:
    if law.cure:
        uncured = (math.exp(-level / law.power) - law.cure) / (1 - law.cure)
        if uncured <= 0:
            return math.inf
        level = -math.log(uncured)
    if level <= 0:
        return 0.0
    piece = law.pieces.shape[1] - 1
    while law.pieces[0, piece] >= level:
        piece -= 1
    scaled = law.pieces[1, piece] + (level - law.pieces[0, piece]) * law.pieces[2, piece]
    return float(scaled if law.shape == 1 else scaled ** (1 / law.shape))
