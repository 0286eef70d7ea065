"""The rows of a scenario: one after another, or spread over the workers if there are many."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from workbench.comparison.contract import Solution
from workbench.core.errors import Interruption, ScenarioError, problems_of
from workbench.core.plain import plain
from workbench.scenario.document import Document
from workbench.scenario.whole import Cell, ScenarioFile
from workbench.simulation.sharing import SharedNulls
from workbench.simulation.simulator import SaveTrials
from workbench.simulation.workers import Workers
from workbench.study import solution_of, study

if TYPE_CHECKING:
    from workbench.running.checkpoint import Checkpoint

_ROWS_PER_WORKER = 4  # With fewer, workers are better used on the trials within each row.
_SECONDS_TO_JUDGE = 0.2
_SECONDS_WORTH_SPREADING = 1.5
_SECONDS_IN_BATCH = 0.05
_NULLS_SENT = 1000


class Finished(NamedTuple):
    place: int
    row: dict[str, Any]
    resolved: Document | None  # None if its keys were refused
    error: ScenarioError | None = None
    design: Solution | None = None  # as typed, if this process solved it


@dataclass(frozen=True)
class Rows:
    file: ScenarioFile
    workers: Workers
    seed: int
    checkpoint: "Checkpoint | None"
    nulls: SharedNulls = field(default_factory=SharedNulls)

    def finished(self) -> Iterator[Finished]:
        """In any order. The first rows are timed, to see whether the rest are worth spreading."""
        waiting, seconds = deque[int](), list[float]()
        for place in range(self.file.sweep.size):
            if self.checkpoint and (row := self.checkpoint.row(place)):
                yield Finished(place, row, self._cell(place).resolved)
            else:
                waiting.append(place)
        while waiting and not self._is_worth_spreading(len(waiting), seconds):
            started = time.perf_counter()
            yield self._run_here(waiting.popleft())
            seconds.append(time.perf_counter() - started)
        if waiting:
            yield from self._spread(waiting, math.ceil(_SECONDS_IN_BATCH / _typical(seconds)))

    def _is_worth_spreading(self, rows: int, seconds: list[float]) -> bool:
        if len(seconds) < 2 or sum(seconds[1:]) < _SECONDS_TO_JUDGE:
            return False
        if not self.workers.are_several or rows < _ROWS_PER_WORKER * self.workers.count:
            return False
        return rows * _typical(seconds) > _SECONDS_WORTH_SPREADING

    def _spread(self, waiting: deque[int], batch: int) -> Iterator[Finished]:
        left, places = set(waiting), _scattered(list(waiting))
        batch = max(min(batch, len(left) // (_ROWS_PER_WORKER * self.workers.count)), 1)

        def task() -> Callable[[], tuple[list[Finished], SharedNulls]]:
            inputs = {place: self.file.sweep.cell(place) for place in islice(places, batch)}
            known = SharedNulls(islice(self.nulls.items(), _NULLS_SENT))
            return partial(_run_batch, self.file.source.document, inputs, self.seed, known)

        for done, nulls in self.workers.spread(task, math.ceil(len(left) / batch)):
            self.nulls.update(nulls)
            for each in done:
                left.remove(each.place)
                yield self._kept(each)
        yield from map(self._run_here, sorted(left))

    def _cell(self, place: int) -> Cell:
        return Cell.read(self.file.source.document, self.file.sweep.cell(place), self.seed)

    def _run_here(self, place: int) -> Finished:
        cell = self._cell(place)
        save = self.checkpoint.trial_writer(place) if self.checkpoint and cell.saves else None
        try:
            row, design = _row(cell, self.workers, self.nulls, save)
        except Interruption:
            raise
        except ScenarioError as error:
            row = {"inputs": cell.inputs, "error": "; ".join(map(str, problems_of(error)))}
            return Finished(place, row, cell.resolved, error)
        return self._kept(Finished(place, row, cell.resolved, design=design))

    def _kept(self, finished: Finished) -> Finished:
        if self.checkpoint:
            self.checkpoint.keep(finished.place, finished.row)
        return finished


def _typical(seconds: list[float]) -> float:
    """The first row also loads code."""
    return sum(seconds[1:]) / len(seconds[1:])


def _scattered(places: list[int]) -> Iterator[int]:
    """Neighbours often share a null, and would both simulate it if they ran at the same time."""
    golden_ratio = (1 + math.sqrt(5)) / 2
    return iter(sorted(places, key=lambda place: place * golden_ratio % 1))


def _run_batch(
    document: Document, inputs: dict[int, dict[str, Any]], seed: int, known: SharedNulls
) -> tuple[list[Finished], SharedNulls]:
    """Gives the nulls that are new, too.

    A worker has neither the user's methods nor the folder for saved trials. So it leaves out any
    row that it refuses or that saves, for the main process to run.
    """
    nulls, done = SharedNulls(known), []
    for place, own in inputs.items():
        cell = Cell.read(document, own, seed)
        if not cell.saves:
            with suppress(ScenarioError):
                row, _ = _row(cell, Workers(1), nulls, None)
                done.append(Finished(place, row, cell.resolved))
    return done, SharedNulls({key: nulls[key] for key in nulls.keys() - known.keys()})


def _row(
    cell: Cell, workers: Workers, nulls: SharedNulls, save: SaveTrials | None
) -> tuple[dict[str, Any], Solution]:
    if isinstance(cell.proposal, ScenarioError):
        raise cell.proposal
    design = solution_of(cell.proposal, workers.progress)
    row = study(design, workers, nulls, save)
    unsaved = (
        ["simulation.save writes its trials only with --out"] if cell.saves and not save else []
    )
    warnings = (*cell.warnings, *row.warnings, *unsaved)
    return dict(plain(replace(row, inputs=cell.inputs, warnings=warnings))), design
