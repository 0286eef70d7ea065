"""Tilted hazards, and the likelihood of survival data under them."""

from dataclasses import dataclass

import numpy as np

from workbench.core.compiled import kernel
from workbench.core.numerics import Flags, Floats, Integers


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
        _tilt(log_survival, factors, self.group_of, self.starts)

    def seen(self, events: Flags, hazards: Floats) -> Floats:
        """From those of each patient, the events and the cumulative hazard as [trial, part]."""
        sums = np.zeros((2, len(events), self.groups, len(self.starts)))
        _add_up(events, hazards, self.group_of, self.starts, sums)
        return sums.reshape(2, len(events), -1)


@kernel
def _tilt(log_survival: Floats, factors: Floats, group_of: Integers, starts: Floats) -> None:
    """A patient's level is used up faster in a stretch whose hazard is raised."""
    for trial in range(len(log_survival)):
        for patient in range(len(group_of)):
            left, group, stretch = -log_survival[trial, patient], group_of[patient], 0
            while stretch + 1 < len(starts):
                used = factors[trial, group, stretch] * (starts[stretch + 1] - starts[stretch])
                if used > left:
                    break
                left, stretch = left - used, stretch + 1
            log_survival[trial, patient] = -starts[stretch] - left / factors[trial, group, stretch]


@kernel
def _add_up(
    events: Flags, hazards: Floats, group_of: Integers, starts: Floats, sums: Floats
) -> None:
    for trial in range(len(events)):
        for patient in range(len(group_of)):
            hazard, group, stretch = hazards[trial, patient], group_of[patient], 0
            while stretch + 1 < len(starts) and hazard > starts[stretch + 1]:
                sums[1, trial, group, stretch] += starts[stretch + 1] - starts[stretch]
                stretch += 1
            sums[0, trial, group, stretch] += events[trial, patient]
            sums[1, trial, group, stretch] += hazard - starts[stretch]
