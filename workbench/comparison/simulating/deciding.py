"""What becomes of each simulated trial: where its first test stops it, and with what."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.comparison.simulating.estimating import Estimator
from workbench.comparison.simulating.stopping import Ending, Rule
from workbench.contracts.drawing import SimulatedTest
from workbench.simulation.draws import Draws, Mishap
from workbench.simulation.estimates import Count, GeometricMean, Mean, Rate
from workbench.simulation.experiment import Columns, Decisions, Outcome, Place

Placed = Iterator[tuple[Place, Outcome]]


@dataclass(frozen=True)
class Decider:
    rule: Rule
    tests: tuple[SimulatedTest, ...]
    ignores_futility: bool  # in its rejection rate, as a type I error with nonbinding futility does
    benefit: float | None = None  # the sign of z that claims it, if the tails are counted apart
    estimator: Estimator | None = None

    def __call__(self, draws: Draws) -> Decisions:
        endings = self.rule.apply(draws)
        outcomes: dict[Place, Outcome] = {("reject",): self._rejection(endings[0])}
        outcomes.update(self._tails(draws, outcomes["reject",]))
        outcomes.update(_course(draws, endings[0]))
        outcomes.update(self.estimator(draws, endings[0]) if self.estimator else ())
        for index, ending in enumerate(endings):
            outcomes[self.tests[index].key, "reject"] = self._rejection(ending)
            outcomes.update(_mishaps(draws, index, self.tests[index], ending))
        return Decisions(outcomes, partial(self._columns, draws, endings))

    def _rejection(self, ending: Ending) -> Outcome:
        if self.ignores_futility:
            known_at = ending.stop_without_futility
            return Outcome(Rate, ending.rejects_without_futility, known_at=known_at)
        return Outcome(Rate, ending.rejects, known_at=ending.stop)

    def _tails(self, draws: Draws, rejection: Outcome) -> Placed:
        if self.benefit:
            z = self.rule.tested(draws)[0]
            is_benefit = self.benefit * z[np.arange(len(z)), rejection.known_at] > 0
            yield ("reject_benefit",), replace(rejection, values=rejection.values & is_benefit)
            yield ("reject_harm",), replace(rejection, values=rejection.values & ~is_benefit)

    def _columns(self, draws: Draws, endings: list[Ending]) -> Columns:
        primary = endings[0]
        columns: dict[str, NDArray[Any]] = {"look": primary.stop + 1}
        for name, values in draws.amounts.items():
            at_stop = primary.at_stop(values)
            columns[name] = at_stop if name == "duration" else at_stop.astype(np.int64)
        for name, values in draws.log_ratios.items():
            columns[name] = np.exp(primary.at_stop(values))
        for test, z, ending in zip(self.tests, draws.z, endings, strict=True):
            columns[f"{test.key}.z"] = ending.at_stop(z)
            columns[f"{test.key}.reject"] = ending.rejects.astype(np.int8)
        return columns


def _course(draws: Draws, ending: Ending) -> Placed:
    for name, values in draws.amounts.items():
        yield (f"expected_{name}",), Outcome(Mean, ending.at_stop(values))
    for name, values in draws.log_ratios.items():
        at_stop = ending.at_stop(values)
        yield (name,), Outcome(GeometricMean, at_stop)
        yield (f"no_{name}",), Outcome(Count, ~np.isfinite(at_stop))
    for reason, is_reason, known_at in (
        ("efficacy", ending.rejects, ending.stop),
        ("futility", ~ending.rejects, None),
    ):
        for look in range(draws.z.shape[2]):
            stops = is_reason & (ending.stop == look)
            yield ("stopping", reason, look), Outcome(Rate, stops, known_at=known_at)
    if draws.short is not None:
        words = "ran out of follow-up before an event count, and ended there"
        yield ("short_of_events",), Outcome(Count, ending.at_stop(draws.short), words)


def _mishaps(draws: Draws, index: int, test: SimulatedTest, ending: Ending) -> Placed:
    """A mishap counts only at a look that the trial reached."""
    words = "had a look at which {} had no variance, and could not reject"
    mishaps = {"no_variance": Mishap(np.isnan(draws.z), words), **draws.mishaps}
    reached = np.arange(draws.z.shape[2]) <= ending.stop[:, None]
    statistic = f"the {test.title} statistic" if test.title else "the statistic"
    for name, mishap in mishaps.items():
        met = np.asarray((mishap.flags[index] & reached).any(axis=1))
        yield (test.key, name), Outcome(Count, met, mishap.words.format(statistic))
