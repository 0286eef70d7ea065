"""The widths of a Word table's columns, in points, such that no word or number is broken."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font

from workbench.report.blocks import Column, Table
from workbench.report.splitting import split

FONT_SIZE = 9
CELL_MARGIN = 3
_PADDING = 2 * CELL_MARGIN + 2  # with the borders
_WIDEST = 150
_BREAKS = re.compile(r"\s+|(?<=[a-z]{2}-)(?=[a-z])", re.IGNORECASE)


def fitted(table: Table, room: int) -> Iterator[tuple[Table, list[float]]]:
    """The table, or its parts if it is too wide, with widths that fill the room."""
    members = Counter(each.group for each in table.columns)

    def least(column: Column) -> int:
        shared = _longest_word(column.group, is_bold=True) / max(members[column.group], 1)
        cells = (_longest_word(each, is_bold=False) for each in set(column.cells))
        return _padded(max(_longest_word(column.header, is_bold=True), shared, *cells))

    for part in split(table.columns, table.keys, least, room=room, widest=_WIDEST):
        spare = room - sum(width for _, width in part)
        # What is spare goes first to cells that would take several lines, and then to all.
        wants = [max(_on_one_line(column) - width, 0) for column, width in part]
        share = min(spare / max(sum(wants), 1), 1)
        widths = [width + share * want for (_, width), want in zip(part, wants, strict=True)]
        columns = [column for column, _ in part]
        yield Table(columns), [each * room / sum(widths) for each in widths]


def _on_one_line(column: Column) -> int:
    return _padded(max((_width(each, is_bold=False) for each in set(column.cells)), default=0))


def _padded(width: float) -> int:
    return min(math.ceil(width) + _PADDING, _WIDEST)


def _longest_word(text: str, is_bold: bool) -> float:
    return max(_width(word, is_bold) for word in _BREAKS.split(text))


def _width(text: str, is_bold: bool) -> float:
    return sum(_advance(each, is_bold) for each in text)


@cache
def _advance(character: str, is_bold: bool) -> float:
    font = _font(is_bold)
    if not font.get_char_index(ord(character)):
        return FONT_SIZE
    return font.load_char(ord(character)).linearHoriAdvance / 2**16


@cache
def _font(is_bold: bool) -> FT2Font:
    """It stands in where Word's fonts are lacking, and is wider than those of most templates."""
    name = "DejaVuSerif-Bold.ttf" if is_bold else "DejaVuSerif.ttf"
    font = FT2Font(str(Path(matplotlib.get_data_path(), "fonts", "ttf", name)))
    font.set_size(FONT_SIZE, 72)
    return font
