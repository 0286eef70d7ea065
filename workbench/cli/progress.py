"""Progress on a terminal: a spinner for any long work, and bars for that which can be counted."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.table import Table

_PATIENCE = 1.0  # seconds, before anything is shown


@dataclass(eq=False)
class _Bar:
    task: str
    total: int
    done: int = 0

    def advance(self, done: int) -> None:
        self.done += done


_bars: list[_Bar] = []


@contextmanager
def bar(task: str, total: int) -> Iterator[Callable[[int], None]]:
    """It shows only within `working`."""
    own = _Bar(task, total)
    _bars.append(own)
    try:
        yield own.advance
    finally:
        _bars.remove(own)


@contextmanager
def working(what: str) -> Iterator[None]:
    """All that it shows vanishes when the work ends, in any way."""
    if not sys.stderr.isatty():
        yield
        return
    has_ended = threading.Event()
    watcher = threading.Thread(target=_watch, args=(what, has_ended), daemon=True)
    watcher.start()
    try:
        yield
    finally:
        has_ended.set()
        watcher.join()


def _watch(what: str, has_ended: threading.Event) -> None:
    started = time.monotonic()
    if has_ended.wait(_PATIENCE):
        return
    from rich.console import Console
    from rich.live import Live

    console = Console(stderr=True)
    with Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False) as live:
        while not has_ended.wait(0.1):
            live.update(_lines(what, time.monotonic() - started), refresh=True)


def _lines(what: str, seconds: float) -> "Table":
    from rich.progress_bar import ProgressBar
    from rich.table import Table

    lines = Table.grid(padding=(0, 1))
    lines.add_row(what, ProgressBar(total=None, width=40), f"{seconds:.0f} s")
    for each in _bars.copy():
        share = f"{each.done / max(each.total, 1):.0%}"
        lines.add_row(each.task, ProgressBar(each.total, each.done, width=40), share)
    return lines
