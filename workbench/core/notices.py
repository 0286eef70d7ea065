"""Messages beside the results: they go to standard error."""

import re
import sys

_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

SAID_COMPILING = "WORKBENCH_SAID_COMPILING"  # in the environment, which workers inherit


def notify(message: str) -> None:
    print(printable(message), file=sys.stderr)


def printable(text: str) -> str:
    """Control characters could rewrite a terminal, and XML or UTF-8 cannot hold the others."""
    return _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", text)
