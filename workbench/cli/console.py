"""Results to standard output; progress, warnings and errors to standard error."""

import os
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from workbench.core.errors import ScenarioError, problems_of
from workbench.core.notices import notify
from workbench.core.plain import json_text
from workbench.report.blocks import Block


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
