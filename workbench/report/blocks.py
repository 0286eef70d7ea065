"""What a report is made of, whether it goes to a terminal or a page. Every string is plain text."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from workbench.report.formats import NOTHING

NEW_PARAGRAPH = "\n"  # among the sentences of a text


TITLE, SECTION = 1, 2


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = SECTION
    pictures: Sequence[str] = ()  # by name, those that explain what follows


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_strong: bool = False
    tone: str = ""  # a verdict, whose colour it takes


@dataclass(frozen=True)
class Facts:
    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Column:
    header: str
    cells: Sequence[str]
    is_text: bool = False
    group: str = ""  # a header that it shares with its neighbours


@dataclass(frozen=True)
class Table:
    """The first `keys` columns name a row, and are repeated if the table has to be split."""

    columns: Sequence[Column]
    keys: int = 1

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))

    @property
    def groups(self) -> list[tuple[str, int]]:
        """Each run of columns: its shared header, and its length. Empty if none has one."""
        runs = [
            (name, len(list(run))) for name, run in groupby(each.group for each in self.columns)
        ]
        return runs if any(name for name, _ in runs) else []


Block = Heading | Paragraph | Facts | Table


@dataclass(frozen=True)
class Detail:
    """What a brief report leaves out, or has in a shorter form."""

    full: Sequence["Block | Detail"]
    brief: Sequence[Block] = ()


Part = Block | Detail


def blocks_of(parts: Iterable[Part], *, in_full: bool) -> list[Block]:
    blocks: list[Block] = []
    for part in parts:
        if isinstance(part, Detail):
            blocks += blocks_of(part.full if in_full else part.brief, in_full=in_full)
        else:
            blocks.append(part)
    return blocks


Cells = Mapping[str, Sequence[str]]  # by header


def table(columns: Cells, text: Sequence[str] = (), groups: Mapping[str, Cells] = {}) -> Table:
    """The groups come after the other columns. A column with nothing in it is left out."""
    return Table(
        [
            Column(header, cells, header in text, group)
            for group, own in {"": columns, **groups}.items()
            for header, cells in own.items()
            if set(cells) - {NOTHING}
        ]
    )
