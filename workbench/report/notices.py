"""Messages beside the results: they go to standard error."""

import sys

from workbench.report.blocks import printable


def notify(message: str) -> None:
    print(printable(message), file=sys.stderr)
