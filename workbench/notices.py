"""Messages beside the results: they go to standard error."""

import re
import sys


def notify(message: str) -> None:
    print(printable(message), file=sys.stderr)


def printable(text: str) -> str:
    """Control characters could rewrite a terminal, or break a page."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]", "\N{REPLACEMENT CHARACTER}", text)
