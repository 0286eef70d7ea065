"""Results to standard output; progress, warnings and errors to standard error."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from workbench.core.errors import ScenarioError, problems_of
from workbench.core.notices import notify
from workbench.core.plain import json_text
from workbench.report.blocks import Block
from workbench.simulation.workers import Progress, no_progress


def show(blocks: Sequence[Block]) -> None:
    from workbench.report.terminal import as_text

    print(
        as_text(blocks, colour=sys.stdout.isatty() and not os.environ.get("NO_COLOR")), flush=True
    )


def show_json(document: Any) -> None:
    print(json_text(document), end="")


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        notify(f"warning: {warning}")


def complain(error: ScenarioError) -> None:
    for problem in problems_of(error):
        notify(f"error: {problem}")


def progress_bars() -> Progress:
    """Bars on a terminal, which vanish when the work is done."""
    if not sys.stderr.isatty():
        return no_progress
    import rich.console
    import rich.progress

    bars = rich.progress.Progress(
        console=rich.console.Console(stderr=True), transient=True, redirect_stdout=False
    )

    @contextmanager
    def bar(task: str, total: int) -> Iterator[Callable[[int], None]]:
        bars.start()
        own = bars.add_task(task, total=total)
        try:
            yield lambda done: bars.advance(own, done)
        finally:
            bars.remove_task(own)
            if not bars.tasks:
                bars.stop()

    return bar
