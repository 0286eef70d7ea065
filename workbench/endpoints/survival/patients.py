"""Patients drawn from a trial model, and what is known of them at a data cut."""

import copy
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from workbench.core.compiled import kernel
from workbench.core.numerics import Flags, Floats, Integers
from workbench.endpoints.survival import cutting, inversion
from workbench.endpoints.survival.model import TrialModel
from workbench.endpoints.survival.statistics.risk_tables import RiskTables, tabulate


def apportioned(total: int, shares: Floats) -> Integers:
    """Whole numbers that add to the total, by the largest remainders."""
    exact = total * shares / shares.sum()
    counts = np.floor(exact + 1e-9).astype(np.int64)
    by_remainder = np.argsort(np.round(counts - exact, 9), kind="stable")
    counts[by_remainder[: total - counts.sum()]] += 1
    return np.asarray(counts)


def group_sizes(model: TrialModel, controls: int, patients: int) -> Integers:
    """As [stratum, arm]: every stratum has its share, and keeps the allocation."""
    strata = apportioned(patients, model.shares.sum(axis=1))
    control = apportioned(controls, strata.astype(float))
    return np.column_stack([control, strata - control])


def arms_of(sizes: Integers) -> Integers:
    """Of each patient, in the order of a cohort."""
    return np.repeat(np.tile([0, 1], len(sizes)), sizes.ravel())


class Levels(NamedTuple):
    """The luck of each patient, as [trial, patient], before any curve turns it into times."""

    entry: Floats  # uniform
    log_survival: Floats
    switching: Floats | None  # exponential, if anyone can switch
    dropout: Floats | None  # and if anyone can be censored

    def of(self, trials: Integers, patients: Integers) -> "Levels":
        """Past the last trial come the first again."""
        rows = trials % len(self.entry)
        return Levels._make(
            each if each is None else _picked(each, rows, patients) for each in self
        )


@kernel
def _picked(values: Floats, rows: Integers, columns: Integers) -> Floats:
    picked = np.empty((len(rows), len(columns)))
    for row in range(len(rows)):
        own = values[rows[row]]
        for column in range(len(columns)):
            picked[row, column] = own[np.uint64(columns[column])]
    return picked


class Cohort:
    """Room for some trials at once, as [trial, patient]: stratum by stratum, and control first.

    It is drawn into again and again, so that it stays in the processor's cache.
    """

    def __init__(self, model: TrialModel, sizes: Integers, trials: int) -> None:
        patients, edges = int(sizes.sum()), np.append(0, np.cumsum(sizes))
        self._groups = [
            inversion.Group.of(arm, int(start), int(end))
            for arm, (start, end) in zip(model.population.arms, pairwise(edges), strict=True)
        ]
        self._entering = inversion.pieces(model.accrual.density, model.accrual.initial_share)
        self._stratum_edges, self._whole = edges[::2].copy(), np.array([0, patients])
        self._arm = arms_of(sizes).astype(np.uint32)
        # `followed` runs from entry to the event or censoring; `event_at` is in calendar time.
        self.entry, self.followed, self.event_at = np.empty((3, trials, patients))
        self._spare, self._hazards = np.empty((2, trials, patients))
        self._keys = np.empty((trials, patients), np.uint32)
        self._times = np.empty((trials, patients), np.float32)
        self._pooled = RiskTables.empty(trials, patients)
        self._stratified = RiskTables.empty(trials, patients, len(sizes))

    def draw(self, rng: np.random.Generator, tilt: Callable[[Floats], None] | None = None) -> None:
        """Every time is the inverse of its cumulative rate at a random level.

        `tilt` may change the levels of the event times, which are logarithms of survival.
        """
        spare = self._spare
        bits = rng.bit_generator.random_raw(spare.size).view(np.uint32).reshape(2, -1)
        inversion.uniforms(bits[0], spare.reshape(-1))
        self._enter(spare)
        inversion.log_uniforms(bits[1], spare.reshape(-1))

        def switching(start: int, end: int) -> Floats:
            return rng.standard_exponential((len(spare), end - start))

        if tilt:
            tilt(spare)
        self._fail(spare, switching)
        if any(group.arm.is_censored for group in self._groups):
            self._censor(rng.standard_exponential(out=spare))

    def place(self, levels: Levels) -> None:
        """As `draw`, for patients who are in other comparisons too."""

        def switching(start: int, end: int) -> Floats:
            assert levels.switching is not None
            return levels.switching[:, start:end].copy()

        self._enter(levels.entry)
        self._fail(levels.log_survival, switching)
        if levels.dropout is not None:
            self._censor(levels.dropout)

    def _enter(self, uniforms: Floats) -> None:
        inversion.invert(uniforms, 1.0, 0, uniforms.shape[1], self._entering, self.entry)

    def _fail(self, log_survival: Floats, switching: Callable[[int, int], Floats]) -> None:
        self._switches = [
            each.fail(log_survival, switching, self.followed) for each in self._groups
        ]
        np.add(self.entry, self.followed, out=self.event_at)

    def _censor(self, levels: Floats) -> None:
        for group in self._groups:
            group.censor(levels, self.followed, self.event_at)

    def only(self, is_kept: Flags) -> tuple["Cohort", Integers]:
        """In the same room, which it rearranges; with the trials that it has, in their order."""
        if is_kept.all():
            return self, np.arange(len(is_kept))
        count = int(is_kept.sum())
        gaps, movers = np.flatnonzero(~is_kept[:count]), count + np.flatnonzero(is_kept[count:])
        order = np.arange(count)
        order[gaps] = movers
        for times in (self.entry, self.followed, self.event_at):
            times[gaps] = times[movers]
        fewer = copy.copy(self)
        fewer.entry, fewer.followed = self.entry[:count], self.followed[:count]
        fewer.event_at = self.event_at[:count]
        fewer._keys, fewer._times = self._keys[:count], self._times[:count]
        fewer._pooled, fewer._stratified = (
            RiskTables._make(each[:count] for each in tables)
            for tables in (self._pooled, self._stratified)
        )
        return fewer, order

    def time_of_event(self, counts: Floats, in_control: bool = False) -> Floats:
        """When each trial, or its control arm, has this many events; infinite if it never does."""
        times = self.event_at.compress(self._arm == 0, axis=1) if in_control else self.event_at
        return cutting.time_of_event(times, counts)

    def end_of_follow_up(self) -> Floats:
        """When the last patient enters or leaves. Some may never do either."""
        leaving = np.where(np.isfinite(self.followed), self.followed, 0.0)
        return np.asarray((self.entry + leaving).max(axis=1, where=self.entry < np.inf, initial=0))

    def cut(self, at: Floats) -> tuple[Floats, Floats]:
        """Cut each trial at its calendar time, and give its patients and events by then."""
        counts = cutting.observe(
            self.entry, self.followed, self.event_at, at, self._times, self._keys
        )
        cutting.encode(self._times.view(np.uint32), self._arm, self._keys)
        return counts

    def exposure(self, at: Floats) -> tuple[Flags, Floats]:
        """By each trial's calendar time: who has had the event, and their cumulative hazards."""
        times, hazards = self._spare, self._hazards
        cutting.expose(self.entry, self.followed, at, times)
        for group, switches in zip(self._groups, self._switches, strict=True):
            group.accumulate(times, switches, hazards)
        return self.event_at <= at[:, None], hazards

    def stratified(self) -> RiskTables:
        """Of the last cut. It must be asked for before `pooled`, which mixes the strata."""
        return self._tabulated(self._stratum_edges, self._stratified)

    def pooled(self) -> RiskTables:
        return self._tabulated(self._whole, self._pooled)

    def _tabulated(self, edges: Integers, tables: RiskTables) -> RiskTables:
        for start, end in pairwise(edges):
            self._keys[:, start:end].sort()
        cutting.decode(self._keys.reshape(-1), self._times.view(np.uint32).reshape(-1))
        tabulate(self._keys, self._times, edges, tables)
        return tables
