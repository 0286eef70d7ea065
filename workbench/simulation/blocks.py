"""Trials in blocks, each with a random stream of its own, reduced to sums as they finish."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import partial
from typing import Any, TypeVar

import numpy as np

from workbench.designs.single.stopping import Outcome, StoppingRule
from workbench.numerics import Floats
from workbench.simulation.draws import Draws, Trials
from workbench.simulation.workers import Workers

Summary = TypeVar("Summary")
Tally = dict[str, Floats]
TrialColumns = dict[str, Any]


class Purpose(IntEnum):
    """Runs with different purposes share no random numbers."""

    NULL = 0
    ALTERNATIVE = 1
    PILOT = 2
    SEARCH = 3
    CALIBRATION = 4


@dataclass(frozen=True)
class Runner:
    workers: Workers
    seed: int

    def blocks(
        self,
        trials: Trials,
        replicates: int,
        stream: tuple[int, ...],
        summarise: Callable[[Draws], Summary],
    ) -> Iterator[Summary]:
        """A block's numbers depend only on the seed, the stream and the block's position."""
        starts = range(0, replicates, trials.block)
        tasks = (
            partial(
                _run_block,
                trials,
                min(trials.block, replicates - start),
                self.seed,
                (*stream, index),
                summarise,
            )
            for index, start in enumerate(starts)
        )
        with self.workers.progress(Purpose(stream[0]).name.capitalize(), len(starts)) as advance:
            for summary in self.workers.map(tasks, trials.is_portable):
                advance(1)
                yield summary

    def tally(
        self,
        trials: Trials,
        rule: StoppingRule,
        replicates: int,
        stream: tuple[int, ...],
        save: Callable[[TrialColumns], None] | None = None,
    ) -> Tally:
        total: Tally = {}
        for tally, columns in self.blocks(
            trials, replicates, stream, _Tallier(rule, save is not None)
        ):
            total = {key: total.get(key, 0) + value for key, value in tally.items()}
            if save:
                save(columns)
        return total


def _run_block(
    trials: Trials,
    count: int,
    seed: int,
    key: tuple[int, ...],
    summarise: Callable[[Draws], Summary],
) -> Summary:
    sequence = np.random.SeedSequence(seed, spawn_key=tuple(map(int, key)))
    return summarise(trials.draw(np.random.Generator(np.random.SFC64(sequence)), count))


@dataclass(frozen=True)
class _Tallier:
    rule: StoppingRule
    keeps_trials: bool

    def __call__(self, draws: Draws) -> tuple[Tally, TrialColumns]:
        outcomes = self.rule.apply(draws)
        primary, looks = outcomes[0], draws.z.shape[2]
        at_stop = {key: _at_stop(values, primary) for key, values in draws.amounts.items()}
        if draws.log_hazard_ratio is not None:
            at_stop["log_hazard_ratio"] = _at_stop(draws.log_hazard_ratio, primary)
        tally = {
            "reject": [each.rejects.sum() for each in outcomes],
            "reject_without_futility": [each.rejects_without_futility.sum() for each in outcomes],
            "efficacy": np.bincount(primary.stop[primary.rejects], minlength=looks),
            "futility": np.bincount(primary.stop[~primary.rejects], minlength=looks),
            "no_variance": _met(np.isnan(draws.z), outcomes),
            **{key: _sums(values[np.isfinite(values)]) for key, values in at_stop.items()},
        }
        if draws.past_follow_up is not None:
            tally["past_follow_up"] = _met(draws.past_follow_up, outcomes)
        if draws.short is not None:
            tally["short"] = _at_stop(draws.short, primary).sum()
        columns: TrialColumns = {}
        if self.keeps_trials:
            columns = {"look": primary.stop + 1, **at_stop}
            columns["z"] = [_at_stop(z, each) for z, each in zip(draws.z, outcomes, strict=True)]
            columns["reject"] = [each.rejects for each in outcomes]
        return {key: np.asarray(value, float) for key, value in tally.items()}, columns


def _at_stop(values: Any, outcome: Outcome) -> Any:
    return values[np.arange(len(values)), outcome.stop]


def _met(flags: Any, outcomes: list[Outcome]) -> list[int]:
    """For each test, the trials that were flagged at a look that they reached."""
    look = np.arange(flags.shape[2])
    return [
        int((flagged & (look <= outcome.stop[:, None])).any(axis=1).sum())
        for flagged, outcome in zip(flags, outcomes, strict=True)
    ]


def _sums(values: Floats) -> list[float]:
    return [len(values), float(values.sum()), float((values**2).sum())]
