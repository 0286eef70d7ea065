"""Worker processes on this machine."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from typing import TypeVar

from workbench.notices import notify

Output = TypeVar("Output")

_TASKS_AHEAD = 3  # for each helper, so that it has more while this process is busy


def beside_this_process(
    next_task: Callable[[], Callable[[], Output]], tasks: int, helpers: int
) -> Iterator[Output]:
    """This process works too, and so loses nothing in the second that its helpers take to start."""
    from joblib.externals.loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(helpers, initializer=serve, initargs=(os.getpid(),))
    sent: dict[Future[Output], Callable[[], Output]] = {}
    unsent: list[Callable[[], Output]] = []
    try:
        while tasks or sent:
            while tasks > 1 and len(sent) < min(_TASKS_AHEAD * helpers, helpers + tasks // 3):
                tasks -= 1
                unsent = [next_task()]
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
        pool.shutdown(kill_workers=True)


def serve(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive a parent that is killed."""

    def watch() -> None:
        while os.getppid() == parent or os.name == "nt":  # There the parent may be a launcher.
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
