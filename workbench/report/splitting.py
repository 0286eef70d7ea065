"""A table that is too wide becomes several, each with the columns that name a row."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from workbench.report.blocks import Column

Sized = list[tuple[Column, int]]  # each with its width


def split(
    columns: Sequence[Column],
    keys: int,
    width: Callable[[Column], int],
    *,
    room: int,
    widest: int,
    gap: int = 0,
) -> Iterator[Sized]:
    """Rows are named by numbers if their keys would leave no room for the `widest` column."""
    sized = [(each, width(each)) for each in columns]
    if span(sized, gap) > room and span(sized[:keys], gap) > room - widest - gap:
        numbers = Column("Row", [str(row + 1) for row in range(len(columns[0].cells))])
        sized, keys = [(numbers, width(numbers)), *sized], 1
    part = sized[:keys]
    for group, run in groupby(sized[keys:], key=lambda each: each[0].group):
        members = list(run)
        stays_whole = group and span([*sized[:keys], *members], gap) <= room
        for more in [members] if stays_whole else [[each] for each in members]:
            if span([*part, *more], gap) > room:
                yield part
                part = sized[:keys]
            part = [*part, *more]
    yield part


def span(part: Sized, gap: int) -> int:
    return sum(width + gap for _, width in part) - gap
