"""Tilted hazards, and the likelihood of survival data under them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.core.compiled import kernel
from workbench.core.numerics import Flags, Floats, Integers

# Above this a float counts in fixed steps of 2^-28, so its bits can be added as an integer's.
_FIXED_POINT = 2.0**24
_BITS_OF_FIXED_POINT = int(np.float64(_FIXED_POINT).view(np.int64))


def log_likelihood_ratios(shifts: Floats, events: Floats, expected: Floats) -> Floats:
    """For hazards times exp(shift): Σ d·shift − (exp(shift) − 1)·H, over parts.

    A part has d events, and H is the untilted cumulative hazard of the time that it was seen
    for. Both are given as [trial, look, part], and the shifts as [component, part].
    """
    gained = np.einsum("cp,tlp->ctl", shifts, events)
    return np.asarray(gained - np.einsum("cp,tlp->ctl", np.expm1(shifts), expected))


@dataclass(frozen=True)
class HazardParts:
    """A part is one group of patients over one stretch of follow-up, in that order."""

    group_of: Integers  # by patient
    groups: int
    starts: Floats  # of the stretches, as cumulative hazards

    def tilt(self, log_survival: Floats, shifts: Floats) -> None:
        """In place. The shifts are as [trial, part]."""
        factors = np.exp(shifts).reshape(len(shifts), self.groups, -1)
        _tilt(log_survival, factors, self._runs, self.starts)

    def seen(self, events: Flags, hazards: Floats) -> Floats:
        """From those of each patient, the events and the cumulative hazard as [trial, part]."""
        sums = np.zeros((2, len(events), self.groups, len(self.starts)))
        _add_up(events, hazards, self._runs, self.starts, sums)
        return sums.reshape(2, len(events), -1)

    @cached_property
    def _runs(self) -> Integers:
        """Neighbours in one group, as rows of the first, the one after the last, and the group."""
        firsts = np.flatnonzero(np.diff(self.group_of, prepend=-1))
        ends = np.append(firsts[1:], len(self.group_of))
        return np.column_stack([firsts, ends, self.group_of[firsts]])


@kernel
def _tilt(log_survival: Floats, factors: Floats, runs: Integers, starts: Floats) -> None:
    """A patient's level is used up faster in a stretch whose hazard is raised.

    Each stretch overwrites the levels that reach it, so there is no branch.
    """
    room = np.empty(log_survival.shape[1])
    for trial in range(len(log_survival)):
        for first, end, group in runs:
            tilted, drawn, used = log_survival[trial, first:end], room[first:end], 0.0
            for patient in range(len(tilted)):
                drawn[patient] = -tilted[patient]
            for stretch in range(len(starts)):
                if stretch:
                    length = starts[stretch] - starts[stretch - 1]
                    used += factors[trial, group, stretch - 1] * length
                start, pace = starts[stretch], 1 / factors[trial, group, stretch]
                for patient in range(len(tilted)):
                    left = drawn[patient] - used
                    tilted[patient] = -start - left * pace if left > 0 else tilted[patient]


@kernel
def _add_up(events: Flags, hazards: Floats, runs: Integers, starts: Floats, sums: Floats) -> None:
    """Hazards are added as integers, whose sum vectorises and has no order to depend on."""
    for trial in range(len(events)):
        for first, end, group in runs:
            failed, hazard = events[trial, first:end], hazards[trial, first:end]
            for stretch in range(len(starts)):
                start, is_last = starts[stretch], stretch + 1 == len(starts)
                after = start if stretch else -math.inf
                length = _FIXED_POINT if is_last else starts[stretch + 1] - start
                beyond = total = 0
                for patient in range(len(hazard)):
                    within = min(max(hazard[patient] - start, 0.0), length)
                    bits = np.float64(within + _FIXED_POINT).view(np.int64)
                    total += int(bits) - _BITS_OF_FIXED_POINT
                    beyond += failed[patient] & (hazard[patient] > after)
                sums[1, trial, group, stretch] += total * 2.0**-28
                sums[0, trial, group, stretch] += beyond
                if stretch:
                    sums[0, trial, group, stretch - 1] -= beyond
