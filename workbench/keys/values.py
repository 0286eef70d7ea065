"""Numbers, lists and words as people type them. Each reader raises ValueError with the rule."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any

from workbench.core import limits
from workbench.core.decoding import AS_ASCII, normalised
from workbench.core.errors import quoted
from workbench.keys.hints import hint

_DECIMAL = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?"
_GROUPED = r"[-+]?[1-9]\d{0,2}([,_ '’])\d{3}(?:\1\d{3})*(?:\.\d*)?"
_RANGE = re.compile(rf"({_DECIMAL})\(({_DECIMAL})\)({_DECIMAL})", re.IGNORECASE)
_FLAGS = {
    "true": True,
    "yes": True,
    "on": True,
    "1": True,
    "false": False,
    "no": False,
    "off": False,
    "0": False,
}


def number(value: object, *, is_count: bool = False) -> float:
    """In a count, 1,500 is fifteen hundred. Elsewhere it could be 1.5, and is refused."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError(f"{quoted(value)} is not a number")
    read = _typed_number(value, is_count) if isinstance(value, str) else value
    if not abs(read) <= limits.LARGEST_NUMBER:
        raise ValueError(f"{quoted(value)} is not a number between ±{limits.LARGEST_NUMBER:g}")
    if 0 < abs(read) < 1 / limits.LARGEST_NUMBER**2:
        raise ValueError(f"{quoted(value)} is nearer to 0 than {limits.LARGEST_NUMBER**-2:g}")
    return float(read)


def _typed_number(typed: str, is_count: bool) -> float:
    text = typed.translate(AS_ASCII).strip().lower()
    if text.endswith("%") and text.count("%") == 1:
        return float(Decimal(repr(_typed_number(text[:-1], is_count))) / 100)
    if fraction := re.fullmatch(rf"({_DECIMAL}) */ *({_DECIMAL})", text):
        return float(fraction[1]) / float(fraction[2]) if float(fraction[2]) else math.nan
    grouped = re.fullmatch(_GROUPED, text)
    if grouped and (is_count or not re.fullmatch(r"[-+]?\d+,\d+", text)):
        return float(text.replace(grouped[1], ""))
    if is_count and re.fullmatch(r"[1-9]\d{0,2}(\.000)+", text):
        raise ValueError(
            f"{text} may be {text.split('.')[0]} or {text.replace('.', '')}; write the one you mean"
        )
    if re.fullmatch(_DECIMAL, text):
        return float(text)
    if re.fullmatch(r"[-+]?\d*,\d+", text):
        other = f" or {text.replace(',', '')}" if grouped else ""
        raise ValueError(f"{text} has a decimal comma; write {text.replace(',', '.')}{other}")
    raise ValueError(f"{quoted(typed)} is not a number")


@dataclass(frozen=True)
class Within:
    """Reads a number that lies in a range."""

    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None
    is_count: bool = False
    whole: bool = False

    def __call__(self, value: object) -> float:
        read = number(value, is_count=self.is_count or self.whole)
        if self.whole and not read.is_integer():
            raise ValueError(f"{quoted(read)} must be a whole number")
        if not self._holds(read):
            is_percentage = (
                read > 1 and (self.below or self.at_most or 2) <= 1 and self._holds(read / 100)
            )
            hint = f"; for a percentage write {read:g}%" if is_percentage else ""
            raise ValueError(f"{quoted(read)} must be {self}{hint}")
        return int(read) if self.whole else read

    def __str__(self) -> str:
        ends = {
            "above": self.above,
            "at least": self.at_least,
            "below": self.below,
            "at most": self.at_most,
        }
        return " and ".join(
            f"{words} {end:,.13g}" for words, end in ends.items() if end is not None
        )

    def _holds(self, read: float) -> bool:
        return (
            (self.above is None or read > self.above)
            and (self.at_least is None or read >= self.at_least)
            and (self.below is None or read < self.below)
            and (self.at_most is None or read <= self.at_most)
        )


ANY_NUMBER = Within()
POSITIVE = Within(above=0)
NOT_NEGATIVE = Within(at_least=0)
PROBABILITY = Within(above=0, below=1)
SHARE_LOST = Within(at_least=0, below=1)
SIDES = Within(at_least=1, at_most=2, whole=True)
MARGIN = Within(at_least=1e-3, at_most=1e3)
DESIGN_EFFECT = Within(at_least=0.01, at_most=1e4)
WEIGHT_EXPONENT = Within(at_least=0, at_most=10)
EVENTS = Within(at_least=1, at_most=limits.PATIENTS, is_count=True)
REPLICATES = Within(at_least=1, at_most=limits.REPLICATES, whole=True)


def items(value: object, most: int) -> list[Any]:
    """A list, or one typed as in Stata: with spaces, and with ranges such as 10(10)100."""
    if isinstance(value, Mapping):
        raise ValueError(f"{quoted(value)} must be a list")
    found: list[Any] = []
    for each in value if isinstance(value, list) else [value]:
        for word in words(each) if isinstance(each, str) else [each]:
            found += expanded(word, most)
            if len(found) > most:
                raise ValueError(f"has more than {most:,} entries")
    if not found:
        raise ValueError("is an empty list")
    return found


def words(typed: str) -> list[str]:
    """Split at spaces, commas and semicolons, but not inside brackets or inside a number."""
    text = re.sub(r" (?=[%/(])|(?<=/) ", "", " ".join(typed.translate(AS_ASCII).split()))
    found = []
    for word in re.findall(r"(?:\([^()]*\)|[^ ;])+", text):
        word = word.rstrip(",")
        is_one = re.fullmatch(rf"{_GROUPED}|[-+]?\d*,\d+%?", word)
        found += [word] if is_one else re.findall(r"(?:\([^()]*\)|[^,])+", word)
    if len(found) > 1 and any(re.fullmatch(r"0\d+", word) for word in found):
        raise ValueError(f"{quoted(typed)} may be one number or several; write each without gaps")
    return found


def expanded(value: object, most: int) -> list[Any]:
    """The numbers of a range, in exact decimal steps; anything else stays as it is."""
    match = isinstance(value, str) and _RANGE.fullmatch(value.translate(AS_ASCII).replace(" ", ""))
    if not match:
        return [value]
    first, step, last = (Decimal(repr(number(each))) for each in match.groups())
    if not step or (last - first) / step < 0:
        raise ValueError(f"{value} never reaches its end; a range is first(step)last")
    count = int((last - first) / step) + 1
    if count > most:
        raise ValueError(f"{value} has {count:,} values, more than {most:,}")
    return [float(first + index * step) for index in range(count)]


def increasing(value: object, each: Within, most: int) -> list[float]:
    read = [each(item) for item in items(value, most)]
    for before, after in pairwise(read):
        if after <= before:
            raise ValueError(f"{quoted(after)} must exceed the entry before it, {quoted(before)}")
    return read


def levels(value: object, each: Within = POSITIVE) -> list[float]:
    """When the looks fall."""
    read = increasing(value, each, limits.LOOKS)
    for before, after in pairwise([0.0, *read]):
        if after - before < limits.SMALLEST_LOOK_GAP * read[-1] * (1 - 1e-6):
            share = f"{limits.SMALLEST_LOOK_GAP:g} of the last"
            raise ValueError(
                f"{quoted(before)} and {quoted(after)} must differ by at least {share}"
            )
    return read


def skippable(value: object, each: Callable[[Any], float]) -> list[float | None]:
    """An entry per look, with null for none."""
    skips = (None, "null", "none", ".")
    return [None if item in skips else each(item) for item in items(value, limits.LOOKS)]


def numbers(value: object) -> list[float]:
    return [ANY_NUMBER(each) for each in items(value, limits.PIECES)]


def one_or_two(value: object, each: Within) -> float | list[float]:
    """A margin, or the two limits of equivalence."""
    read = [each(item) for item in items(value, limits.PIECES)]
    if len(read) > 2 or (len(read) == 2 and read[0] >= read[1]):
        raise ValueError(f"{quoted(value)} must be one margin, or a lower and an upper limit")
    return read if len(read) == 2 else read[0]


def flag(value: object) -> bool:
    word = squeezed(value) if isinstance(value, str | int) else None
    if word not in _FLAGS:
        raise ValueError(f"{quoted(value)} must be true or false")
    return _FLAGS[word]


def text(value: object) -> str:
    if isinstance(value, list | dict):
        raise ValueError(f"{quoted(value)} must be text; put it in quotes")
    return str(value).encode(errors="replace").decode()


def squeezed(word: object) -> str:
    """What is left of a name without case and punctuation: O'Brien–Fleming is obrienfleming."""
    return re.sub(r"[\W_]+", "", normalised(str(word)).lower())


def choice(value: object, options: Iterable[str], what: str) -> str:
    known, wanted = list(options), squeezed(value) if isinstance(value, str) else None
    for option in [value] if value in known else known:
        if squeezed(option) == wanted:
            return str(option)
    raise ValueError(f"{quoted(value)} is not {what}; {hint(str(value).lower(), known)}")


def call(value: object) -> tuple[str, list[str]]:
    """A name and the arguments in its brackets, as in kim-demets(2)."""
    match = isinstance(value, str) and re.fullmatch(r"([^()]*)(?:\(([^()]*)\))?", value.strip())
    if not match:
        raise ValueError(f"{quoted(value)} must be a name, with any numbers after it in brackets")
    return match[1].strip(), re.findall(r"[^,; ]+", re.sub(r"\w+ *= *", "", match[2] or ""))
