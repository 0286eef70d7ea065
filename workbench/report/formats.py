"""Numbers and words as tables and sentences show them."""

import math
import re
from collections.abc import Mapping, Sequence

from numpy import format_float_positional

NOTHING = "–"


def look_numbers(looks: Sequence[object]) -> list[str]:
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


def counts(values: Sequence[float], rounding: str) -> list[str]:
    """To act on, and so whole, unless the design is left unrounded."""
    if rounding == "none":
        return [count(each) for each in values]
    return [str(math.ceil(round(each, 6))) for each in values]


def span(lower: float | None, upper: float | None) -> str:
    return NOTHING if lower is None and upper is None else f"{measure(lower)} to {measure(upper)}"


def in_prose(value: object, digits: int = 6) -> str:
    """A number without an exponent. One that has more digits than these is cut to four or fewer."""
    if not isinstance(value, float):
        return stated(value)
    is_short = math.isclose(value, float(f"{value:.{digits}g}"), rel_tol=1e-12)
    kept = digits if is_short else min(digits, 4)
    return format_float_positional(value, kept, unique=False, fractional=False, trim="-")


def percent(value: float, digits: int = 6) -> str:
    return f"{in_prose(100.0 * value, digits)}%"


def stated(value: object) -> str:
    """An input, as a scenario would give it."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {stated(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(stated, value)) + "]"
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def plainly(value: object) -> str:
    """An input in a sentence, with no brackets."""
    if isinstance(value, Mapping):
        return f"({', '.join(f'{label(str(key))} {plainly(each)}' for key, each in value.items())})"
    return series(list(map(plainly, value))) if isinstance(value, list) else in_prose(value)


def label(key: str) -> str:
    words = key.replace("_", " ").replace("follow up", "follow-up")
    words = words if re.fullmatch(r"n[12]?", key) else sentence_case(words)
    return re.sub(r"\b([Ss]d|[Cc]v)\b", lambda initials: initials[0].upper(), words)


def sided(sides: int) -> str:
    return "two-sided" if sides == 2 else "one-sided"


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def series(words: Sequence[str]) -> str:
    if len(words) > 1 and any(", " in each or " and " in each for each in words):
        return f"{'; '.join(words[:-1])}; and {words[-1]}"
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]
