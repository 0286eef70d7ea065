"""What a report is made of, whether it goes to a terminal or a page. Every string is plain text."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Row = Mapping[str, Any]  # any part of a plain result
NOTHING = "–"


@dataclass(frozen=True)
class Heading:
    text: str
    is_title: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_strong: bool = False


@dataclass(frozen=True)
class Facts:
    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Column:
    header: str
    cells: Sequence[str]
    is_text: bool = False


@dataclass(frozen=True)
class Table:
    """The first `keys` columns name a row, and are repeated if the table has to be split."""

    columns: Sequence[Column]
    keys: int = 1

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))


Block = Heading | Paragraph | Facts | Table


def table(columns: Mapping[str, Sequence[str]], text: Sequence[str] = ()) -> Table:
    """A column with nothing in it is left out."""
    filled = {header: cells for header, cells in columns.items() if set(cells) - {NOTHING}}
    return Table([Column(header, cells, header in text) for header, cells in filled.items()])


def is_sequential(row: Row) -> bool:
    return len(row["analytic"]["looks"]["information"]) > 1


def size_unit(analytic: Row) -> str:
    """What early stopping saves."""
    return next((each for each in ("events", "n") if each in analytic), "information")


def look_numbers(looks: Sequence[Any]) -> list[str]:
    return [str(look + 1) for look in range(len(looks))]


def fixed(value: float | None, decimals: int = 4) -> str:
    return NOTHING if value is None else f"{round(value, decimals) + 0.0:.{decimals}f}"


def chance(value: float | None) -> str:
    """A small probability keeps two digits."""
    return f"{value:.1e}" if value is not None and 0 < value < 0.0001 else fixed(value)


def measure(value: float | None, digits: int = 4) -> str:
    """A quantity on the user's own scale, which may be of any magnitude."""
    if not value or not 1e-4 <= abs(value) < 1e12:
        return NOTHING if value is None else f"{value:.{digits}g}"
    return fixed(value, max(digits - 1 - math.floor(math.log10(abs(value))), 0))


def count(value: float | None) -> str:
    """Patients or events, which are whole unless expected or unrounded."""
    return str(value) if isinstance(value, int) else fixed(value, 2)


def percent(value: float, digits: int = 6) -> str:
    return f"{100 * value:.{digits}g}%"


def stated(value: Any) -> str:
    """An input, as a scenario would give it."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {stated(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(stated, value)) + "]"
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def label(key: str) -> str:
    words = key.replace("_", " ").replace("follow up", "follow-up")
    return re.sub(
        r"\b[Ss]d\b", "SD", words if re.fullmatch(r"n[12]?", key) else sentence_case(words)
    )


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def series(words: Sequence[str]) -> str:
    if len(words) > 1 and any(", " in each or " and " in each for each in words):
        return f"{'; '.join(words[:-1])}; and {words[-1]}"
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]
