"""Where blocks of trials run: on this machine's cores, or on a Dask cluster."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, ClassVar, TypeVar

import workbench
from workbench.errors import quoted, refusal

Output = TypeVar("Output")
Progress = Callable[[str, int], AbstractContextManager[Callable[[int], None]]]

_PROCESS_START_SECONDS = 1.5
_CONNECT_SECONDS = 5
_FIRST_WORKER_SECONDS = 30
_BLOCKS_AHEAD = 200  # Results wait in memory until they are taken, so work goes out in waves.


def no_progress(task: str, total: int) -> AbstractContextManager[Callable[[int], None]]:
    return nullcontext(lambda done: None)


@dataclass(frozen=True)
class Workers:
    jobs: int | None = None  # None is every core
    on_cluster: bool = False
    progress: Progress = field(default=no_progress)

    _seconds_on_threads: ClassVar[float] = 0.0

    def map(
        self, function: Callable[..., Output], tasks: Iterable[tuple[Any, ...]], is_portable: bool
    ) -> Iterator[Output]:
        """Results in the order of the tasks, however the work was shared.

        Threads start at once, but wait on each other between kernels. Processes do not, but take
        a second to start. So portable work moves to processes once threads have had that long.
        """
        from joblib import Parallel, cpu_count, delayed, parallel_config

        jobs, waiting = self.jobs or cpu_count(), iter(tasks)
        while True:
            on_processes = Workers._seconds_on_threads > _PROCESS_START_SECONDS
            on_trial = is_portable and jobs > 1 and not on_processes and not self.on_cluster
            wave = list(islice(waiting, 8 * jobs if on_trial else max(_BLOCKS_AHEAD, 8 * jobs)))
            if not wave:
                return
            options: dict[str, Any] = {"n_jobs": min(jobs, len(wave)), "backend": "threading"}
            if self.on_cluster:
                options = {"n_jobs": -1, "backend": "dask"}
            elif is_portable and on_processes and options["n_jobs"] > 1:
                options = {
                    "n_jobs": jobs,
                    "backend": "loky",
                    "initializer": _serve,
                    "initargs": (os.getpid(),),
                }
            started = time.perf_counter()
            with parallel_config(**options):
                parallel = Parallel(return_as="generator", batch_size=1)
            yield from parallel(delayed(function)(*task) for task in wave)
            Workers._seconds_on_threads += on_trial * (time.perf_counter() - started)


def _serve(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive a parent that is killed."""

    def watch() -> None:
        while os.getppid() == parent or os.name == "nt":  # There the parent may be a launcher.
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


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
        with _cluster(scheduler):
            yield Workers(on_cluster=True, progress=progress)


@contextmanager
def _cluster(address: str) -> Iterator[None]:
    try:
        from distributed import Client
    except ImportError:
        message = 'needs Dask: install the workbench with its extra, as in pip install ".[cluster]"'
        raise refusal("scheduler", message) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise refusal(
            "scheduler", f"no Dask scheduler answers at {quoted(address)}: {error}"
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
            theirs = set(client.run(_versions).values())
        except TimeoutError:
            raise refusal("scheduler", f"{quoted(address)} has no workers") from None
        except Exception as error:
            raise refusal("scheduler", f"a worker cannot run the workbench: {error!r}") from None
        if theirs != {_versions()}:
            message = (
                f"workers have {min(theirs - {_versions()})}, but this machine has {_versions()}"
            )
            raise refusal("scheduler", message)
        yield


def _versions() -> str:
    """What the random numbers and the statistics depend on."""
    import numpy

    return f"workbench {workbench.__version__} with numpy {numpy.__version__}"
