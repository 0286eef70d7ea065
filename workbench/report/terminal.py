"""Blocks as text in 80 columns. A table too wide for that is split; a number is never cut."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count, groupby
from textwrap import wrap

import rich.table
from rich import box
from rich.cells import cell_len
from rich.console import Console, Group, RenderableType
from rich.text import Text

from workbench.core.notices import printable
from workbench.report.blocks import TITLE, Block, Column, Facts, Heading, Paragraph, Table
from workbench.report.splitting import Sized, span, split

WIDTH = 80
_GAP = 2
_WIDEST_TEXT = 36
_WIDEST_HEADER = 24
_MOST_ROWS = 2000
_COLOURS = {"agrees": "green", "inconclusive": "yellow", "differs": "bold red"}
_RULE_UNDER_HEADER = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)


def as_text(blocks: Sequence[Block], *, colour: bool = False) -> str:
    written = io.StringIO()
    console = Console(
        file=written,
        width=WIDTH,
        force_terminal=colour,
        force_jupyter=False,
        color_system="standard" if colour else None,
    )
    follows_heading = True
    for block in blocks:
        for part in _parts(block):
            if not follows_heading:
                console.print()
            console.print(part)
            follows_heading = isinstance(block, Heading) and block.level != TITLE
    return "\n".join(line.rstrip() for line in written.getvalue().splitlines())


def _parts(block: Block) -> Iterator[RenderableType]:
    match block:
        case Heading(text, level):
            rule = "\n" + "=" * min(cell_len(text), WIDTH) if level == TITLE else ""
            yield _text(text + rule, "bold")
        case Paragraph(text, is_strong, tone):
            yield _text(text, f"bold {_COLOURS.get(tone, '')}" if is_strong else "")
        case Facts(pairs):
            grid = rich.table.Table.grid(padding=(0, 0, 0, _GAP), pad_edge=True)
            grid.add_column(max_width=_WIDEST_TEXT, overflow="fold")
            grid.add_column(overflow="fold")
            for name, value in pairs:
                grid.add_row(_text(name), _text(value))
            yield grid
        case Table(columns, keys):
            shown = [replace(each, cells=each.cells[:_MOST_ROWS]) for each in columns]
            yield from map(_table, _split(shown, keys))
            if len(columns[0].cells) > _MOST_ROWS:
                yield _text(
                    f"The first {_MOST_ROWS:,} rows are shown; --out and --json give them all."
                )


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)


def _width(column: Column, widest_text: int) -> int:
    unbroken = [*column.header.split(), *(word for cell in column.cells for word in cell.split())]
    longest = max(map(cell_len, column.cells))
    longest = min(longest, widest_text) if column.is_text else longest
    return min(max(longest, *map(cell_len, unbroken)), _WIDEST_TEXT)


def _split(columns: list[Column], keys: int) -> Iterator[Sized]:
    """Text is wrapped first; if that is not enough, the columns go into several tables."""
    for widest_text in range(_WIDEST_TEXT, 21, -1):
        sized = [(each, _width(each, widest_text)) for each in columns]
        if span(sized, _GAP) <= WIDTH:
            yield sized
            return
    width = partial(_width, widest_text=_WIDEST_TEXT)
    yield from split(columns, keys, width, room=WIDTH, widest=_WIDEST_TEXT, gap=_GAP)


def _width_in(lines: int, header: str, least: int) -> int:
    return next(
        width for width in count(least) if len(wrap(header, width, break_on_hyphens=False)) <= lines
    )


def _table(sized: Sized) -> RenderableType:
    drawn = rich.table.Table(
        box=_RULE_UNDER_HEADER,
        show_edge=False,
        padding=(0, 0, 0, 1),
        pad_edge=False,
        header_style="",
    )
    spare = WIDTH + _GAP - sum(width + _GAP for _, width in sized)
    widths = [width for _, width in sized]
    for lines in (3, 2, 1):  # Spare room goes first to the headers that take the most lines.
        wants = [
            _width_in(lines, each.header, width) - width
            for (each, _), width in zip(sized, widths, strict=True)
        ]
        if lines == 1 and sum(wants) > spare:  # There will be two lines in any case.
            break
        for index, wanted in enumerate(wants):
            if wanted <= spare and widths[index] + wanted <= _WIDEST_HEADER:
                widths[index], spare = widths[index] + wanted, spare - wanted
    for (column, _), width in zip(sized, widths, strict=True):
        drawn.add_column(
            _text(column.header),
            justify="left" if column.is_text else "right",
            width=width,
            overflow="fold",
        )
    for row in zip(*(column.cells for column, _ in sized), strict=True):
        drawn.add_row(*(_text(cell, _COLOURS.get(cell, "")) for cell in row))
    if not any(column.group for column, _ in sized):
        return drawn
    return Group(_shared_headers([column.group for column, _ in sized], widths), drawn)


def _shared_headers(groups: list[str], widths: list[int]) -> Text:
    spans = []
    for name, run in groupby(zip(groups, widths, strict=True), key=lambda each: each[0]):
        room = sum(width + _GAP for _, width in run) - _GAP
        spans.append(
            f" {name} ".center(room, "-") if len(name) + 2 < room and name else name.rjust(room)
        )
    return _text((" " * _GAP).join(spans))
