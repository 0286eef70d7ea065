"""Simulated survival trials: draw the patients, cut the data at each look, run the tests."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from workbench.endpoints.survival.assumptions import Windows
from workbench.endpoints.survival.model import TrialModel
from workbench.endpoints.survival.patients import Cohort, Levels
from workbench.endpoints.survival.statistics.comparison import Comparison
from workbench.endpoints.survival.statistics.logrank import SIMULATION_TOLERANCE, cox
from workbench.endpoints.survival.tests import SurvivalTest
from workbench.numerics import Flags, Floats, Integers
from workbench.simulation.draws import Draws, Mishap

_PATIENTS_IN_CACHE = 60_000
_PATIENTS_IN_BLOCK = 3_000_000


@dataclass(frozen=True)
class Schedule:
    marks: Floats  # event counts or calendar times
    by_events: bool
    windows: Windows | None
    counts_control: bool = False  # whether only the control arm's events count

    def cuts(self, cohort: Cohort) -> tuple[Floats, Flags]:
        """The calendar times, and whether follow-up ran out first, as [trial, look]."""
        if not self.by_events:
            times = np.tile(self.marks, (len(cohort.entry), 1))
            return times, np.zeros(times.shape, bool)
        times = np.column_stack(
            [cohort.time_of_event(int(count), self.counts_control) for count in self.marks]
        )
        short = np.isinf(times)
        if self.windows:
            short &= np.isinf(self.windows.deadlines)
        if short.any():
            times = np.where(short, cohort.end_of_follow_up()[:, None], times)
        return self.windows.moved(times) if self.windows else times, short


@dataclass(frozen=True)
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

    is_portable: ClassVar[bool] = True

    @property
    def block(self) -> int:
        return min(max(_PATIENTS_IN_BLOCK // int(self.sizes.sum()), 1), 10_000)

    def draw(self, rng: np.random.Generator, trials: int) -> Draws:
        return self._run(trials, lambda cohort, _: cohort.draw(rng))

    def of_patients(self, levels: Levels, columns: Integers) -> Draws:
        """With these patients, in the order of a cohort, from among those who were drawn."""

        def fill(cohort: Cohort, first: int) -> None:
            cohort.place(levels.of(first + np.arange(len(cohort.entry)), columns))

        return self._run(len(levels.entry), fill)

    def _run(self, trials: int, fill: Callable[[Cohort, int], None]) -> Draws:
        chunks = -(-trials // max(_PATIENTS_IN_CACHE // int(self.sizes.sum()), 1))
        step = -(-trials // chunks)
        shape = (chunks * step, len(self.schedule.marks))
        z = np.empty((len(self.tests), *shape))
        out_of_reach, short = np.zeros(z.shape, bool), np.empty(shape, bool)
        enrolled, events, duration, information, log_ratio = np.empty((5, *shape))
        cohort = Cohort(self.model, self.sizes, step)
        for first in range(0, trials, step):
            chunk = slice(first, first + step)
            fill(cohort, first)
            duration[chunk], short[chunk] = self.schedule.cuts(cohort)
            for look in range(shape[1]):
                here = chunk, look
                enrolled[here], events[here] = cohort.cut(duration[here].copy())
                comparison = self._compared(cohort)
                log_ratio[here] = cox(comparison.stratified, SIMULATION_TOLERANCE)[0]
                statistics = [comparison.statistic(test) for test in self.tests]
                own = statistics[0].information
                information[here] = events[here] if own is None else own
                for index, statistic in enumerate(statistics):
                    z[index][here] = statistic.z
                    if statistic.past_follow_up is not None:
                        out_of_reach[index][here] = statistic.past_follow_up
        amounts = {"n": enrolled, "events": events, "duration": duration}
        words = "had an arm's curve end before the horizon of {}; it was carried flat"
        return Draws(
            z=z[:, :trials],
            amounts={key: each[:trials] for key, each in amounts.items()},
            log_ratios={"hazard_ratio": log_ratio[:trials]},
            information=information[:trials] / self.full_information,
            short=short[:trials] if self.schedule.by_events else None,
            mishaps={"past_follow_up": Mishap(out_of_reach[:, :trials], words)},
        )

    def _compared(self, cohort: Cohort) -> Comparison:
        """Each kind of table takes a sort, so it is made only if a test reads it."""
        if len(self.sizes) == 1 or not self.stratified:
            stratified = pooled = cohort.pooled()
        else:
            stratified = cohort.stratified()
            is_read = any(test.pools_strata for test in self.tests)
            pooled = cohort.pooled() if is_read else stratified
        return Comparison(stratified, pooled, self.sides, self.sign, self.margin)
