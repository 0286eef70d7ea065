"""Trials reduced to what every survival test needs: who is at risk, and who fails, and when.

A patient is one unsigned key: a code that sorts as the time does, then a bit for "censored",
then a bit for "experimental". One sort of plain integers thus orders a trial, with events
ahead of censorings at the same time. Simulated and real data take the same path from here.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from workbench.compiled import kernel
from workbench.numerics import Flags, Floats

Keys = NDArray[np.uint32]
Counts = NDArray[np.int32]


class RiskTables(NamedTuple):
    """A table per trial, with a row per distinct event time. Arm 0 is control."""

    rows: Counts  # [trial]
    time: Floats  # [trial, row]
    at_risk: Counts  # [trial, arm, row]
    events: Counts  # [trial, arm, row]
    follow_up: Floats  # [trial, arm]: the last time observed

    @classmethod
    def empty(cls, trials: int, rows: int) -> "RiskTables":
        return cls(
            np.zeros(trials, np.int32),
            np.empty((trials, rows)),
            np.empty((trials, 2, rows), np.int32),
            np.empty((trials, 2, rows), np.int32),
            np.zeros((trials, 2)),
        )

    @classmethod
    def of_patients(cls, time: Floats, event: Flags, experimental: Flags) -> "RiskTables":
        """One real trial. Its times are coded by rank, so that only true ties are tied."""
        distinct, rank = np.unique(time, return_inverse=True)
        keys = np.sort((4 * rank + 2 * ~event + experimental).astype(np.uint32))
        tables = cls.empty(1, len(keys))
        tabulate(keys[None], distinct[keys >> 2][None], tables)
        return tables

    @classmethod
    def stacked(cls, strata: Sequence["RiskTables"]) -> "RiskTables":
        """The rows of all strata as one table, for the statistics that are sums over rows."""
        time, at_risk, events = (
            np.concatenate([getattr(each, field)[..., : each.rows[0]] for each in strata], axis=-1)
            for field in ("time", "at_risk", "events")
        )
        follow_up = np.max([each.follow_up for each in strata], axis=0)
        return cls(np.array([time.size], np.int32), time, at_risk, events, follow_up)


@kernel
def tabulate(keys: Keys, times: NDArray[np.floating[Any]], tables: RiskTables) -> None:
    """Fill the tables from each trial's sorted keys, and the times that those keys stand for."""
    trials, patients = keys.shape
    for trial in range(trials):
        key, time, row_time = keys[trial], times[trial], tables.time[trial]
        at_risk, events = tables.at_risk[trial], tables.events[trial]
        experimental = tied = 0
        for patient in range(patients):
            experimental += key[patient] & 1
        for patient in range(patients - 1):
            tied += (key[patient] ^ key[patient + 1]) | (key[patient + 1] & 2) < 2

        # Every patient writes the next row, and only an event keeps it: no branch to mispredict.
        rows = np.uint64(0)
        for patient in range(patients):
            arm = key[patient] & 1
            row_time[rows] = time[patient]
            at_risk[0, rows], at_risk[1, rows] = patients - patient - experimental, experimental
            events[0, rows], events[1, rows] = 1 - arm, arm
            experimental -= arm
            rows += np.uint64(key[patient] & 2 == 0)
        tables.rows[trial] = _merge_ties(key, row_time, at_risk, events) if tied else np.int64(rows)

        for arm in range(2):
            last = patients - 1
            while last >= 0 and key[last] & 1 != arm:
                last -= 1
            tables.follow_up[trial, arm] = time[last] if last >= 0 else 0.0


@kernel
def _merge_ties(key: Keys, time: Floats, at_risk: Counts, events: Counts) -> int:
    """Fold the rows of events at one time into the first of them, and count the rows left."""
    source = kept = 0
    for patient in range(len(key)):
        if key[patient] & 2:
            continue
        if patient and key[patient] >> 2 == key[patient - 1] >> 2:
            for arm in range(2):
                events[arm, kept - 1] += events[arm, source]
        else:
            time[kept] = time[source]
            for arm in range(2):
                at_risk[arm, kept], events[arm, kept] = at_risk[arm, source], events[arm, source]
            kept += 1
        source += 1
    return kept
