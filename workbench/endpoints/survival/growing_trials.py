"""Simulated survival trials that set their last look, and their accrual, by the one before."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from workbench.contracts.growth import Factor, GrownDraws, grown, increment, largest
from workbench.core.numerics import Floats, Integers, round_up
from workbench.endpoints.survival.looks import Record
from workbench.endpoints.survival.patients import Cohort, apportioned
from workbench.endpoints.survival.trials import SurvivalTrials


@dataclass(frozen=True, kw_only=True)
class GrowingTrials(SurvivalTrials):
    """Each trial draws all the patients that it could need, and holds the extra ones back."""

    factor: Factor
    most: float

    @cached_property
    def _extra(self) -> Integers:
        """As [stratum, arm]."""
        most = self.most if self.model.accrual.last_rate else 1.0
        shares, arms = self.model.shares.sum(axis=1), self.sizes.sum(axis=0)
        return np.column_stack([apportioned(largest(n, most) - n, shares) for n in arms])

    @property
    def drawn_sizes(self) -> Integers:
        return self.sizes + self._extra

    @cached_property
    def _reserves(self) -> list[Integers]:
        """By arm, the columns of its extra patients in turn, so that the strata keep in step."""
        ends = np.cumsum(self.drawn_sizes).reshape(self.sizes.shape)
        found = []
        for last, counts in zip(ends.T, self._extra.T, strict=True):
            columns = [np.arange(end - count, end) for end, count in zip(last, counts, strict=True)]
            turns = [(np.arange(count) + 0.5) / max(count, 1) for count in counts]
            found.append(np.concatenate(columns)[np.argsort(np.concatenate(turns), kind="stable")])
        return found

    def _run(
        self, trials: int, run_chunk: Callable[[Cohort, Integers, Record], None]
    ) -> GrownDraws:
        draws = super()._run(trials, run_chunk)
        return GrownDraws(**vars(draws), last_stage=increment(draws.z, draws.amounts["events"]))

    def _follow(self, rng: Generator, cohort: Cohort, record: Record) -> None:
        columns = np.concatenate(self._reserves)
        fails = np.isfinite(cohort.event_at[:, columns])
        cohort.entry[:, columns] = cohort.event_at[:, columns] = np.inf
        *interims, planned = self.schedule.marks
        for look, mark in enumerate(interims):
            self._take_look(cohort, look, np.full(len(fails), mark), record)
        events = grown(planned, self.factor(record.z[0, :, -2]), self.most)
        is_open = record.duration[:, -2] < self.model.accrual.duration
        entry = self._later_entries(rng, np.where(is_open, events / round_up(planned), 1.0))
        cohort.entry[:, columns] = entry
        cohort.event_at[:, columns] = np.where(fails, entry + cohort.followed[:, columns], np.inf)
        self._take_look(cohort, len(interims), events, record)

    def _later_entries(self, rng: Generator, factors: Floats) -> Floats:
        """Accrual goes on at its last rate. A patient who is not needed never enters."""
        arms, accrual = self.sizes.sum(axis=0), self.model.accrual
        is_needed = np.hstack(
            [
                np.arange(len(reserve)) < (grown(n, factors, self.most) - n)[:, None]
                for n, reserve in zip(arms, self._reserves, strict=True)
            ]
        )
        span = is_needed.sum(axis=1, keepdims=True) / (arms.sum() * (accrual.last_rate or 1.0))
        return np.where(is_needed, accrual.duration + span * rng.random(is_needed.shape), np.inf)
