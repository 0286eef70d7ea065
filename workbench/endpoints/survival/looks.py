"""When the looks of simulated survival trials come, and what each shows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.core.numerics import Flags, Floats
from workbench.endpoints.survival.assumptions import Windows
from workbench.endpoints.survival.patients import Cohort


@dataclass(frozen=True)
class Schedule:
    marks: Floats  # event counts or calendar times
    by_events: bool
    windows: Windows | None
    counts_control: bool = False  # whether only the control arm's events count

    def cut(self, cohort: Cohort, look: int, marks: Floats, before: Floats) -> tuple[Floats, Flags]:
        """Each trial's calendar time for a look, and whether follow-up ran out first."""
        if not self.by_events:
            return marks, np.zeros(len(marks), bool)
        times = cohort.time_of_event(marks, self.counts_control)
        earliest, latest = 0.0, np.inf
        if self.windows:
            earliest, latest = self.windows.earliest[look], self.windows.deadlines[look]
        short = np.isinf(times) & np.isinf(latest)
        if short.any():
            times = np.where(short, cohort.end_of_follow_up(), times)
        return np.maximum(times.clip(earliest, latest), before), short


class Record(NamedTuple):
    """What each look shows, as [trial, look] or [test, trial, look]."""

    z: Floats
    out_of_reach: Flags
    short: Flags
    enrolled: Floats
    events: Floats
    duration: Floats
    information: Floats
    cox: Floats  # the log ratio and its information, first

    @classmethod
    def empty(cls, tests: int, trials: int, looks: int) -> "Record":
        by_test = (tests, trials, looks)
        enrolled, events, duration, information = np.zeros((4, trials, looks))
        by_look = enrolled, events, duration, information
        flags = np.zeros(by_test, bool), np.zeros((trials, looks), bool)
        return cls(np.zeros(by_test), *flags, *by_look, np.ones((2, trials, looks)))

    def of(self, trials: slice) -> "Record":
        return Record._make(each[..., trials, :] for each in self)
