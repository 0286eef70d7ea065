"""Trials reduced to what every survival test needs: who is at risk, and who fails, and when.

A patient is one unsigned key: a code that sorts as the time does, then a bit for "censored",
then a bit for "experimental". One sort of plain integers thus orders a trial, with events
ahead of censorings at the same time. Simulated and real data take the same path from here.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from workbench.core.compiled import kernel
from workbench.core.numerics import Flags, Floats, Integers

Keys = NDArray[np.uint32]
Times = NDArray[np.floating[Any]]
Counts = NDArray[np.int32]


class RiskTables(NamedTuple):
    """A table per trial, with a row per distinct event time of each stratum. Arm 0 is control."""

    rows: Counts  # [trial]
    time: Floats  # [trial, row]
    at_risk: Counts  # [trial, arm, row]
    events: Counts  # [trial, arm, row]
    follow_up: Floats  # [trial, arm]: the last time observed
    stratum_ends: Counts  # [trial, stratum]: the row after its last

    @classmethod
    def empty(cls, trials: int, rows: int, strata: int = 1) -> "RiskTables":
        return cls(
            np.zeros(trials, np.int32),
            np.empty((trials, rows)),
            np.empty((trials, 2, rows), np.int32),
            np.empty((trials, 2, rows), np.int32),
            np.zeros((trials, 2)),
            np.zeros((trials, strata), np.int32),
        )

    @classmethod
    def of_patients(
        cls, time: Floats, event: Flags, experimental: Flags, stratum: Integers | None = None
    ) -> "RiskTables":
        """One real trial. Its times are coded by rank, so that only true ties are tied."""
        distinct, rank = np.unique(time, return_inverse=True)
        keys = (4 * rank + 2 * ~event + experimental).astype(np.uint32)
        if stratum is None:
            keys, edges = np.sort(keys), np.array([0, len(keys)])
        else:
            keys = keys[np.lexsort([keys, stratum])]
            edges = np.append(0, np.cumsum(np.bincount(stratum)))
        tables = cls.empty(1, len(keys), len(edges) - 1)
        tabulate(keys[None], distinct[keys >> 2][None], edges, tables)
        return tables


@kernel
def tabulate(keys: Keys, times: Times, edges: Integers, tables: RiskTables) -> None:
    """Fill the tables from keys that are sorted between `edges`, and the times they stand for."""
    for trial in range(len(keys)):
        rows = 0
        tables.follow_up[trial, 0] = tables.follow_up[trial, 1] = 0.0
        for stratum in range(len(edges) - 1):
            key = keys[trial, edges[stratum] : edges[stratum + 1]]
            time = times[trial, edges[stratum] : edges[stratum + 1]]
            rows = _add_stratum(key, time, tables, trial, rows)
            tables.stratum_ends[trial, stratum] = rows
            for arm in range(2):
                last = len(key) - 1
                while last >= 0 and key[last] & 1 != arm:
                    last -= 1
                if last >= 0:
                    tables.follow_up[trial, arm] = max(tables.follow_up[trial, arm], time[last])
        tables.rows[trial] = rows


@kernel
def _add_stratum(key: Keys, time: Times, tables: RiskTables, trial: int, first: int) -> int:
    """Write its rows from `first` on, and give the row after its last."""
    row_time, at_risk, events = tables.time[trial], tables.at_risk[trial], tables.events[trial]
    patients, experimental, tied = len(key), 0, 0
    for patient in range(patients):
        experimental += key[patient] & 1
    for patient in range(patients - 1):
        tied += (key[patient] ^ key[patient + 1]) | (key[patient + 1] & 2) < 2
    # Every patient writes the next row, and only an event keeps it: no branch to mispredict.
    # The row is then unpacked in a loop that vectorises.
    row, marks, left = np.uint64(first), at_risk[0], at_risk[1]
    for patient in range(patients):
        own = key[patient]
        row_time[row] = time[patient]
        marks[row], left[row] = 2 * patient + (own & 1), experimental
        experimental -= own & 1
        row += np.uint64(own & 2 == 0)
    rows = slice(first, np.int64(row))
    _unpack(marks[rows], left[rows], patients, events[0, rows], events[1, rows])
    return _merge_ties(key, row_time, at_risk, events, first) if tied else int(np.int64(row))


@kernel
def _unpack(marks: Counts, left: Counts, patients: int, controls: Counts, others: Counts) -> None:
    for row in range(len(marks)):
        others[row] = marks[row] & 1
        controls[row] = 1 - others[row]
        marks[row] = patients - (marks[row] >> 1) - left[row]


@kernel
def _merge_ties(key: Keys, time: Floats, at_risk: Counts, events: Counts, first: int) -> int:
    """Fold the rows of events at one time into the first of them, and give the next row."""
    source = kept = first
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
