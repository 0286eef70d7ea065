"""Where blocks of trials run: on this machine's threads, or on a Dask cluster."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeVar

import workbench
from workbench.errors import quoted, refusal

Output = TypeVar("Output")
Progress = Callable[[str, int], AbstractContextManager[Callable[[int], None]]]

_CONNECT_SECONDS = 5
_FIRST_WORKER_SECONDS = 30
_BLOCKS_AHEAD = 200  # Results wait in memory until they are taken, so work goes out in waves.


def no_progress(task: str, total: int) -> AbstractContextManager[Callable[[int], None]]:
    return nullcontext(lambda done: None)


@dataclass(frozen=True)
class Workers:
    jobs: int | None = None  # None is every core
    backend: str = "threading"  # The kernels release the interpreter's lock.
    progress: Progress = field(default=no_progress)

    def map(
        self, function: Callable[..., Output], tasks: Iterable[tuple[Any, ...]]
    ) -> Iterator[Output]:
        """Results in the order of the tasks, however the work was shared."""
        from joblib import Parallel, delayed

        waiting = iter(tasks)
        while wave := list(islice(waiting, _BLOCKS_AHEAD)):
            parallel = Parallel(self.jobs or -1, self.backend, return_as="generator", batch_size=1)
            yield from parallel(delayed(function)(*task) for task in wave)


@contextmanager
def workers_for(jobs: int | None, scheduler: str | None, progress: Progress) -> Iterator[Workers]:
    if jobs is not None and (not isinstance(jobs, int) or not 1 <= jobs <= 1024):
        raise refusal("jobs", f"{quoted(jobs)} must be a whole number from 1 to 1024")
    if scheduler is None:
        yield Workers(jobs, progress=progress)
    elif jobs is not None:
        raise refusal("jobs", "a scheduler decides the number of workers; give one or the other")
    else:
        with _cluster(scheduler):
            yield Workers(None, "dask", progress)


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
