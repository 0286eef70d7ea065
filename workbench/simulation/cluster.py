"""Work on a Dask cluster, which may lose its workers or its scheduler at any time."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import workbench
from workbench.core.errors import Interruption, quoted, refusal

Output = TypeVar("Output")

_CONNECT_SECONDS = 5
_WORKER_SECONDS = 30


class ClusterLost(Exception):
    """It has no scheduler, or no worker."""


class Cluster:
    def __init__(self, client: Any) -> None:
        self._client = client
        self.threads = max(sum(client.nthreads().values()), 1)
        self.is_lost = False

    def run(self, tasks: Sequence[Callable[[], Output]]) -> Iterator[Output]:
        """Results in order. Dask itself runs again what a dead worker had."""
        if self._client.status != "running":
            raise ClusterLost
        futures = [self._client.submit(_outcome, task, pure=False) for task in tasks]
        for future in futures:
            result, error = self._awaited(future)
            if error:
                raise error
            yield result

    def _awaited(self, future: Any) -> Any:
        from distributed import KilledWorker

        last_worker_seen = time.monotonic()
        try:
            while self._client.status == "running":
                with suppress(TimeoutError):
                    return future.result(timeout=1)
                if self._client.nthreads():
                    last_worker_seen = time.monotonic()
                elif time.monotonic() - last_worker_seen > _WORKER_SECONDS:
                    break
        except KilledWorker:
            raise Interruption(WORKERS_DIE) from None
        except (CancelledError, OSError, RuntimeError):
            pass
        raise ClusterLost


WORKERS_DIE = "the workers were killed again and again, perhaps for want of memory"


def _outcome(task: Callable[[], Output]) -> tuple[Output | None, Exception | None]:
    """A task's own error comes back as a value, so as not to be taken for the cluster's."""
    try:
        return task(), None
    except Exception as error:
        return None, error


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError:
        message = 'needs Dask: install the workbench with its extra, as in pip install ".[cluster]"'
        raise refusal("scheduler", message) from None
    with _quiet():
        try:
            client = Client(address, timeout=_CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            message = f"no Dask scheduler answers at {quoted(address)}: {error}"
            raise refusal("scheduler", message) from None
        try:
            _require_like_workers(client, address)
            yield Cluster(client)
        finally:
            with suppress(OSError, CancelledError):
                client.close()


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs a traceback for every broken connection; one plain line says more."""
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado")]
    levels = [each.level for each in loggers]
    for each in loggers:
        each.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        for each, level in zip(loggers, levels, strict=True):
            each.setLevel(level)


def _require_like_workers(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        theirs = set(client.run(_versions).values())
    except TimeoutError:
        raise refusal("scheduler", f"{quoted(address)} has no workers") from None
    except Exception as error:
        raise refusal("scheduler", f"a worker cannot run the workbench: {error!r}") from None
    if others := theirs - {_versions()}:
        message = f"workers have {min(others)}, but this machine has {_versions()}"
        raise refusal("scheduler", message)


def _versions() -> str:
    """What the random numbers and the statistics depend on."""
    import numpy

    return f"workbench {workbench.__version__} with numpy {numpy.__version__}"
