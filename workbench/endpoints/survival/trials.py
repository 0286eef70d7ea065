"""Simulated survival trials: draw the patients, cut the data at each look, run the tests."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from workbench.endpoints.survival.model import TrialModel
from workbench.endpoints.survival.patients import Cohort
from workbench.endpoints.survival.statistics.comparison import Comparison
from workbench.endpoints.survival.statistics.logrank import SIMULATION_TOLERANCE, cox
from workbench.endpoints.survival.tests import SurvivalTest
from workbench.numerics import Floats
from workbench.simulation.draws import Draws, Mishap

_PATIENTS_IN_CACHE = 60_000
_PATIENTS_IN_BLOCK = 3_000_000


@dataclass(frozen=True)
class SurvivalTrials:
    model: TrialModel
    controls: int
    patients: int
    looks: Floats  # event counts or calendar times
    by_events: bool
    tests: tuple[SurvivalTest, ...]
    sides: int
    sign: float
    margin: float
    full_information: float  # as planned: the events, or the primary test's own information

    is_portable: ClassVar[bool] = True

    @property
    def block(self) -> int:
        return min(max(_PATIENTS_IN_BLOCK // self.patients, 1), 10_000)

    def draw(self, rng: np.random.Generator, trials: int) -> Draws:
        chunks = -(-trials // max(_PATIENTS_IN_CACHE // self.patients, 1))
        step = -(-trials // chunks)
        shape = (chunks * step, len(self.looks))
        z = np.empty((len(self.tests), *shape))
        out_of_reach = np.zeros(z.shape, bool)
        enrolled, events, duration, information, log_ratio = np.empty((5, *shape))
        cohort = Cohort(self.model, self.controls, self.patients, step)
        for first in range(0, trials, step):
            cohort.draw(rng)
            for look, mark in enumerate(self.looks):
                here = slice(first, first + step), look
                at = cohort.time_of_event(int(mark)) if self.by_events else np.full(step, mark)
                cut = cohort.cut(at)
                duration[here], enrolled[here], events[here] = at, cut.enrolled, cut.events
                log_ratio[here] = cox(cut.tables, SIMULATION_TOLERANCE)[0]
                comparison = Comparison(cut.tables, self.sides, self.sign, self.margin)
                statistics = [comparison.statistic(test) for test in self.tests]
                own = statistics[0].information
                information[here] = cut.events if own is None else own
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
            short=events[:trials] < self.looks if self.by_events else None,
            mishaps={"past_follow_up": Mishap(out_of_reach[:, :trials], words)},
        )
