"""Simulated survival trials: draw the patients, cut the data at each look, run the tests."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from workbench.core.numerics import Flags, Floats, Integers
from workbench.endpoints.survival.likelihood import HazardParts, log_likelihood_ratios
from workbench.endpoints.survival.looks import Record, Schedule
from workbench.endpoints.survival.model import TrialModel
from workbench.endpoints.survival.patients import Cohort, Levels, arms_of
from workbench.endpoints.survival.statistics.comparison import Comparison, cox_fit
from workbench.endpoints.survival.tests import LOGRANK, SurvivalTest
from workbench.simulation.draws import Draws, Foresight, Mishap, Tilt, Tilted, tilted_draws

_PATIENTS_IN_CACHE = 120_000
_PATIENTS_IN_BLOCK = 3_000_000
_STRETCHES = 8


@dataclass(frozen=True, kw_only=True)
class SurvivalTrials:
    model: TrialModel
    sizes: Integers  # [stratum, arm]
    schedule: Schedule
    tests: tuple[SurvivalTest, ...]
    stratified: bool
    sides: int
    sign: float
    margin: float
    full_information: float  # as planned: the events, or the primary test's own information
    foresight: Foresight | None = None

    is_portable: ClassVar[bool] = True
    why_not_tilted: ClassVar[None] = None

    @property
    def drawn_sizes(self) -> Integers:
        return self.sizes

    @property
    def block(self) -> int:
        return min(max(_PATIENTS_IN_BLOCK // int(self.drawn_sizes.sum()), 1), 10_000)

    def draw(self, rng: Generator, trials: int) -> Draws:
        def run_chunk(cohort: Cohort, rows: Integers, record: Record) -> None:
            cohort.draw(rng)
            if self.foresight:
                self._take_needed_looks(cohort, record, self.foresight)
            else:
                self._follow(rng, cohort, record)

        return self._run(trials, run_chunk)

    @cached_property
    def stretches(self) -> Floats:
        """Where each starts, as a cumulative hazard. They have about the same number of events.

        The log-rank test follows a constant tilt, but others weigh some times more than the rest.
        """
        last, count = self.schedule.marks[-1], 1 if self.tests == (LOGRANK,) else _STRETCHES
        if self.schedule.by_events:
            share = last / (self.sizes[:, 0] if self.schedule.counts_control else self.sizes).sum()
        else:
            share = self.model.event_probability(float(last))
        return np.asarray(-np.log1p(-min(share, 1.0) * np.arange(count) / count))

    @property
    def parts(self) -> int:
        return 2 * len(self.stretches)

    def draw_tilted(self, rng: Generator, tilt: Tilt) -> Tilted[Draws]:
        shifts, looks = tilt.by_trial, len(self.schedule.marks)
        parts = HazardParts(arms_of(self.drawn_sizes), 2, self.stretches)
        sums = np.empty((2, len(shifts), looks, self.parts))

        def run_chunk(cohort: Cohort, rows: Integers, record: Record) -> None:
            cohort.draw(rng, partial(parts.tilt, shifts=shifts.take(rows, axis=0, mode="wrap")))
            self._follow(rng, cohort, record)
            kept = rows[rows < len(shifts)]
            for look in range(looks):
                sums[:, kept, look] = parts.seen(*self._seen(cohort, record, look))[:, : len(kept)]

        draws = self._run(len(shifts), run_chunk)
        return tilted_draws(draws, log_likelihood_ratios(tilt.shifts, *sums))

    def of_patients(self, levels: Levels, columns: Integers, seen: Floats | None = None) -> Draws:
        """With these patients, in the order of a cohort, from among those who were drawn.

        Comparisons that share patients report no estimates, so none is made.

        `seen` has everyone's events and cumulative hazards, and is raised to what is seen here.
        """

        def run_chunk(cohort: Cohort, rows: Integers, record: Record) -> None:
            cohort.place(levels.of(rows, columns))
            for look, mark in enumerate(self.schedule.marks):
                self._test(cohort, look, np.full(len(rows), mark), record, slice(None))
            if seen is not None:
                place = np.ix_(rows % len(levels.entry), columns)
                for known, more in zip(seen, self._seen(cohort, record, -1), strict=True):
                    known[place] = np.maximum(known[place], more)

        return replace(self._run(len(levels.entry), run_chunk), log_ratios={}, fit=None)

    def _seen(self, cohort: Cohort, record: Record, look: int) -> tuple[Flags, Floats]:
        """To know that no further event will come, a trial has seen all that ever happens."""
        is_short = record.short.cumsum(axis=1)[:, look] > 0
        return cohort.exposure(record.duration[:, look] + is_short * self.model.exhausted)

    def _run(self, trials: int, run_chunk: Callable[[Cohort, Integers, Record], None]) -> Draws:
        """Chunks are alike in size, so the last may have rows past the end, which are dropped."""
        chunks = -(-trials // max(_PATIENTS_IN_CACHE // int(self.drawn_sizes.sum()), 1))
        step = -(-trials // chunks)
        record = Record.empty(len(self.tests), chunks * step, len(self.schedule.marks))
        cohort = Cohort(self.model, self.drawn_sizes, step)
        for first in range(0, trials, step):
            run_chunk(cohort, first + np.arange(step), record.of(slice(first, first + step)))
        record = record.of(slice(trials))
        words = "had an arm's curve end before the horizon of {}; it was carried flat"
        return Draws(
            z=record.z,
            amounts={"n": record.enrolled, "events": record.events, "duration": record.duration},
            log_ratios={"hazard_ratio": record.cox[0]},
            fit=cox_fit(record.cox, self.margin),
            information=record.information / self.full_information,
            short=record.short if self.schedule.by_events else None,
            mishaps={"past_follow_up": Mishap(record.out_of_reach, words)},
        )

    def _follow(self, rng: Generator, cohort: Cohort, record: Record) -> None:
        for look, mark in enumerate(self.schedule.marks):
            self._take_look(cohort, look, np.full(len(cohort.entry), mark), record)

    def _take_needed_looks(self, cohort: Cohort, record: Record, foresight: Foresight) -> None:
        """A trial that has stopped has no later look, and an estimate only where it stops.

        One that is short of events is under other bounds than those foreseen, and has everything.
        """
        rows, is_running = np.arange(len(cohort.entry)), np.ones(len(cohort.entry), bool)
        *interims, last = self.schedule.marks
        for look, mark in enumerate(interims):
            comparison = self._test(cohort, look, np.full(len(rows), mark), record, rows)
            stops_here, goes_on = foresight(record.z[:, rows, : look + 1])
            is_short = record.short[rows, look]
            record.cox[:, rows, look] = comparison.rough_cox(stops_here | is_short)
            is_running[rows] &= is_short | ~stops_here
            cohort, kept = cohort.only(goes_on | is_short)
            rows = rows[kept]
        comparison = self._test(cohort, len(interims), np.full(len(rows), last), record, rows)
        record.cox[:, rows, -1] = comparison.rough_cox(is_running[rows])

    def _take_look(self, cohort: Cohort, look: int, marks: Floats, record: Record) -> None:
        comparison = self._test(cohort, look, marks, record, slice(None))
        record.cox[:, :, look] = comparison.rough_cox()

    def _test(
        self, cohort: Cohort, look: int, marks: Floats, record: Record, rows: Integers | slice
    ) -> Comparison:
        """`rows` are those of the cohort's trials in the record."""
        here = rows, look
        cuts, record.short[here] = self.schedule.cut(
            cohort, look, marks, before=record.duration[rows, max(look - 1, 0)]
        )
        enrolled, events = cohort.cut(cuts)
        record.duration[here], record.enrolled[here], record.events[here] = cuts, enrolled, events
        comparison = self._compared(cohort)
        statistics = [comparison.statistic(test) for test in self.tests]
        own = statistics[0].information
        record.information[here] = events if own is None else own
        for index, statistic in enumerate(statistics):
            record.z[index][here] = statistic.z
            if statistic.past_follow_up is not None:
                record.out_of_reach[index][here] = statistic.past_follow_up
        return comparison

    def _compared(self, cohort: Cohort) -> Comparison:
        """Each kind of table takes a sort, so it is made only if a test reads it."""
        if len(self.sizes) == 1 or not self.stratified:
            stratified = pooled = cohort.pooled()
        else:
            stratified = cohort.stratified()
            is_read = any(test.pools_strata for test in self.tests)
            pooled = cohort.pooled() if is_read else stratified
        return Comparison(stratified, pooled, self.sides, self.sign, self.margin)
