"""Worker processes on this machine."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import ExitStack, contextmanager
from multiprocessing import resource_tracker
from typing import TypeVar

from workbench.core.notices import SAID_COMPILING, notify

Output = TypeVar("Output")

# Loky prints a traceback if it is shut down with tasks that it has not yet put in its queue.
_SECONDS_TO_QUEUE = 0.1


def may_have_workers() -> bool:
    """A worker of a user's `multiprocessing.Pool` may not start processes of its own."""
    return not multiprocessing.current_process().daemon


def beside_this_process(
    next_task: Callable[[], Callable[[], Output]], tasks: int, helpers: int
) -> Iterator[Output]:
    """This process works too, and so loses nothing in the second that its helpers take to start."""
    from joblib.externals.loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(helpers, initializer=serve, initargs=(os.getpid(),))
    sent: dict[Future[Output], Callable[[], Output]] = {}
    unsent: list[Callable[[], Output]] = []
    ahead = 2 * helpers + 1  # All that loky's queue holds: work for while this process is busy.
    try:
        while tasks or sent:
            while tasks > 1 and len(sent) < min(ahead, helpers + tasks // 3):
                tasks -= 1
                unsent = [next_task()]
                with starting_workers():
                    future = pool.submit(unsent[0])
                    sent[future] = unsent.pop()
            if tasks:
                tasks -= 1
                time.sleep(0.001)  # The threads that feed the helpers would never get their turn.
                yield next_task()()
            for future in [each for each in sent if each.done() or not tasks]:
                yield future.result()
                del sent[future]
    except BrokenExecutor:
        notify("warning: a worker was killed; this process goes on, with the same results")
        yield from (task() for task in (*unsent, *sent.values()))
        yield from (next_task()() for _ in range(tasks))
    finally:
        if sent:
            time.sleep(_SECONDS_TO_QUEUE)
        pool.shutdown(kill_workers=True)


@contextmanager
def starting_workers() -> Iterator[None]:
    """Ctrl-C waits until this ends. A worker started here is deaf to it from its first moment."""
    from joblib.externals.loky.backend import resource_tracker as lokys_tracker

    pressed: list[int] = []
    try:
        with ExitStack() as restoring:
            handler = signal.getsignal(signal.SIGINT)
            if callable(handler) and threading.current_thread() is threading.main_thread():
                restoring.callback(signal.signal, signal.SIGINT, handler)
                signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
            if sys.platform != "win32":
                # Each would undo the mask, if it started later.
                resource_tracker.ensure_running()
                lokys_tracker.ensure_running()
                mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
                restoring.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
            yield
    finally:
        if pressed:
            time.sleep(_SECONDS_TO_QUEUE)
            signal.raise_signal(signal.SIGINT)


def serve(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive a parent that is killed."""

    os.environ[SAID_COMPILING] = "1"

    def watch() -> None:
        while os.getppid() == parent or os.name == "nt":  # There the parent may be a launcher.
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
