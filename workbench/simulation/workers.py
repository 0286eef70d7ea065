"""Where blocks of trials run: on this machine's cores, or on a Dask cluster."""

import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, ClassVar, TypeVar

from workbench.core.errors import Interruption, quoted, refusal
from workbench.core.notices import notify
from workbench.simulation.cluster import WORKERS_DIE, Cluster, ClusterLost, connected
from workbench.simulation.processes import (
    beside_this_process,
    may_have_workers,
    serve,
    starting_workers,
)

Output = TypeVar("Output")
Progress = Callable[[str, int], AbstractContextManager[Callable[[int], None]]]

_PROCESS_START_SECONDS = 1.0
_BLOCKS_AHEAD = 200  # Results wait in memory until they are taken, so work goes out in waves.
_MOST_RESTARTS = 2
_TASKS_PER_THREAD = 16


def no_progress(task: str, total: int) -> AbstractContextManager[Callable[[int], None]]:
    return nullcontext(lambda done: None)


@dataclass(frozen=True)
class Workers:
    jobs: int | None = None  # None is every core
    cluster: Cluster | None = None
    progress: Progress = field(default=no_progress)

    _seconds_lost_on_threads: ClassVar[float] = 0.0

    @property
    def count(self) -> int:
        from joblib import cpu_count

        return self.cluster.threads if self.cluster else self.jobs or int(cpu_count())

    @property
    def are_several(self) -> bool:
        """Counting this process, which a cluster leaves idle. Threads do not count."""
        return bool(self.cluster) or (self.count > 1 and may_have_workers())

    def spread(self, next_task: Callable[[], Callable[[], Output]], tasks: int) -> Iterator[Output]:
        """For work that holds the interpreter's lock. Results come in any order.

        Each task is made only when it is about to run, so that it can use the results so far.
        """
        if not self.cluster:
            yield from beside_this_process(next_task, tasks, helpers=self.count - 1)
            return
        wave = _TASKS_PER_THREAD * self.count
        for first in range(0, tasks, wave):
            yield from self.map([next_task() for _ in range(min(wave, tasks - first))], True)

    def map(self, tasks: Iterable[Callable[[], Output]], is_portable: bool) -> Iterator[Output]:
        """Results in the order of the tasks, however the work was shared, and whoever died."""
        from joblib import cpu_count

        is_portable = is_portable and may_have_workers()
        jobs, waiting, restarts = self.jobs or cpu_count(), iter(tasks), 0
        wave: deque[Callable[[], Output]] = deque()
        while wave := wave or deque(islice(waiting, self._wave_size(jobs, is_portable))):
            try:
                for result in self._run(list(wave), jobs, is_portable):
                    wave.popleft()
                    yield result
            except ClusterLost:
                assert self.cluster
                self.cluster.is_lost = True
                notify("warning: the cluster was lost; this machine goes on, with the same results")
            except BrokenExecutor:
                restarts += 1
                if restarts > _MOST_RESTARTS:
                    raise Interruption(WORKERS_DIE) from None
                notify("warning: a worker was killed; a new one goes on, with the same results")

    def _wave_size(self, jobs: int, is_portable: bool) -> int:
        if self._may_move_to_processes(jobs, is_portable) and not self.cluster:
            return 8 * jobs
        return max(_BLOCKS_AHEAD, 8 * jobs)

    def _may_move_to_processes(self, jobs: int, is_portable: bool) -> bool:
        """Threads start at once, but wait on each other between kernels. Processes do not, but
        take a second to start. So portable work moves to them once threads have lost that long.
        """
        return (
            is_portable and jobs > 1 and Workers._seconds_lost_on_threads <= _PROCESS_START_SECONDS
        )

    def _run(
        self, tasks: Sequence[Callable[[], Output]], jobs: int, is_portable: bool
    ) -> Iterator[Output]:
        if self.cluster and not self.cluster.is_lost:
            yield from self.cluster.run(tasks)
        elif self._may_move_to_processes(jobs, is_portable):
            threads, started, used = min(jobs, len(tasks)), time.perf_counter(), time.process_time()
            yield from _by_joblib(tasks, backend="threading", n_jobs=threads)
            busy = (time.process_time() - used) / threads
            Workers._seconds_lost_on_threads += time.perf_counter() - started - busy
        elif is_portable and min(jobs, len(tasks)) > 1:
            parent = (os.getpid(),)
            yield from _by_joblib(
                tasks, backend="loky", n_jobs=jobs, initializer=serve, initargs=parent
            )
        else:
            yield from _by_joblib(tasks, backend="threading", n_jobs=min(jobs, len(tasks)))


def _by_joblib(tasks: Sequence[Callable[[], Output]], **options: Any) -> Iterator[Output]:
    from joblib import Parallel, delayed, parallel_config

    with parallel_config(**options):
        parallel = Parallel(return_as="generator", batch_size=1)
    results = None
    try:
        with starting_workers() if options["backend"] == "loky" else nullcontext():
            results = parallel(delayed(task)() for task in tasks)
        yield from results
    except KeyboardInterrupt as interrupt:
        if results:  # If it were only dropped, joblib would warn of the tasks that are left.
            results.throw(interrupt)
        raise


@contextmanager
def workers_for(jobs: int | None, scheduler: str | None, progress: Progress) -> Iterator[Workers]:
    jobs = None if jobs == -1 else jobs  # joblib's way to say every core
    if jobs is not None and (not isinstance(jobs, int) or not 1 <= jobs <= 1024):
        raise refusal("jobs", f"{quoted(jobs)} must be a whole number from 1 to 1024")
    if scheduler is None:
        yield Workers(jobs, progress=progress)
    elif jobs is not None:
        raise refusal("jobs", "a scheduler decides the number of workers; give one or the other")
    else:
        with connected(scheduler) as cluster:
            yield Workers(cluster=cluster, progress=progress)
