"""Trials in blocks, each with a random stream of its own, reduced to sums as they finish."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import partial
from typing import TypeVar

import numpy as np

from workbench.simulation.draws import Draws, Source
from workbench.simulation.experiment import Columns, Decisions, Experiment
from workbench.simulation.tally import Tally
from workbench.simulation.workers import Workers

Drawn = TypeVar("Drawn")
Reduced = TypeVar("Reduced")


# Once it has freed this much at once, glibc keeps a block's buffers for the next, and does not
# have the system clear them again. These bytes are never touched, so they cost nothing.
np.empty(30_000_000, np.uint8)


class Purpose(IntEnum):
    """Runs with different purposes share no random numbers."""

    NULL = 0
    ALTERNATIVE = 1
    PILOT = 2
    SEARCH = 3
    CALIBRATION = 4
    TILT = 5
    ONLY_NULL = 6
    SECOND_OPINION = 7
    REPAIR = 8
    WHAT_IF = 9
    PRIOR = 10

    @property
    def title(self) -> str:
        return f"{self.name.capitalize().replace('_', ' ')} trials"


@dataclass(frozen=True)
class Runner:
    workers: Workers
    seed: int

    def blocks(
        self,
        trials: Source[Drawn],
        replicates: int,
        stream: tuple[int, ...],
        reduce: Callable[[Drawn], Reduced],
        fewest_blocks: int = 1,
    ) -> Iterator[Reduced]:
        """A block's numbers depend only on the seed, the stream and the block's position."""
        block = min(trials.block, -(-replicates // fewest_blocks))
        starts = range(0, replicates, block)

        def task(position: int, start: int) -> Callable[[], Reduced]:
            seeds = np.random.SeedSequence(self.seed, spawn_key=(*map(int, stream), position))
            return partial(_run_block, trials, min(block, replicates - start), seeds, reduce)

        tasks = (task(position, start) for position, start in enumerate(starts))
        with self.workers.progress(Purpose(stream[0]).title, len(starts)) as advance:
            for reduced in self.workers.map(tasks, trials.is_portable):
                advance(1)
                yield reduced

    def tally(
        self,
        experiment: Experiment,
        replicates: int,
        stream: tuple[int, ...],
        save: Callable[[Columns], None] | None = None,
        fewest_blocks: int = 1,
    ) -> Tally:
        reduce = partial(_tallied, experiment.decide, save is not None)
        total: Tally | None = None
        for tally, columns in self.blocks(
            experiment.trials, replicates, stream, reduce, fewest_blocks
        ):
            total = tally if total is None else total + tally
            if save:
                save(columns)
        assert total is not None
        return total

    def tally_mixed(
        self, experiments: Callable[[np.random.Generator], Sequence[Experiment]], replicates: int
    ) -> Tally:
        """Each trial is of one of the experiments, at random."""
        rng = np.random.default_rng(
            np.random.SeedSequence(self.seed, spawn_key=(int(Purpose.PRIOR),))
        )
        drawn = experiments(rng)
        counts = rng.multinomial(replicates, np.full(len(drawn), 1 / len(drawn)))
        tasks = []
        for place, (each, count) in enumerate(zip(drawn, counts.tolist(), strict=True)):
            reduce, block = partial(_tallied, each.decide, False), drawn[0].trials.block
            for start in range(0, count, block):
                seeds = np.random.SeedSequence(
                    self.seed, spawn_key=(int(Purpose.PRIOR), place, start)
                )
                tasks.append(
                    partial(_run_block, each.trials, min(block, count - start), seeds, reduce)
                )
        tallies = []
        with self.workers.progress(Purpose.PRIOR.title, len(tasks)) as advance:
            for tally, _ in self.workers.map(iter(tasks), drawn[0].trials.is_portable):
                advance(1)
                tallies.append(tally)
        return sum(tallies[1:], tallies[0])


def _run_block(
    trials: Source[Drawn],
    count: int,
    seeds: np.random.SeedSequence,
    reduce: Callable[[Drawn], Reduced],
) -> Reduced:
    return reduce(trials.draw(np.random.Generator(np.random.SFC64(seeds)), count))


def _tallied(
    decide: Callable[[Draws], Decisions], keeps_trials: bool, draws: Draws
) -> tuple[Tally, Columns]:
    decisions = decide(draws)
    return Tally.of(decisions.outcomes), decisions.columns() if keeps_trials else {}
