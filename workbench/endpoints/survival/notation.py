"""How the tests and the piecewise values of a survival trial are written."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from workbench.core import limits
from workbench.core.errors import quoted
from workbench.endpoints.survival import patterns
from workbench.endpoints.survival.tests import DEFINITIONS, SurvivalTest
from workbench.keys import values
from workbench.keys.values import NOT_NEGATIVE, POSITIVE, Within

Pieces = float | list[float] | dict[float, float]
_SURVIVAL = Within(above=0, at_most=1)


def survival_tests(value: object) -> tuple[SurvivalTest, ...]:
    listed = value if isinstance(value, list) and len(value) > 1 else [value]
    try:
        read = tuple(survival_test(each) for each in listed)
    except ValueError:
        # One name with spaces in it was tried first; now as several names.
        read = tuple(survival_test(each) for each in values.items(value, limits.TESTS))
    if len(read) > limits.TESTS:
        raise ValueError(f"has more than {limits.TESTS} entries")
    return read


def survival_test(value: object) -> SurvivalTest:
    typed, arguments = values.call(value)
    name = values.choice(typed, DEFINITIONS, "a test")
    parameters = DEFINITIONS[name].parameters
    if len(arguments) != len(parameters):
        form = f"{name}({', '.join(parameters)})".removesuffix("()")
        raise ValueError(f"{quoted(value)} must be written as {form}")
    allowed = values.WEIGHT_EXPONENT if name == "fleming-harrington" else POSITIVE
    try:
        return SurvivalTest(name, tuple(allowed(each) for each in arguments))
    except ValueError as error:
        raise ValueError(f"in {value}, {error}") from None


def rates(value: object, each: Within = NOT_NEGATIVE) -> Pieces:
    """A number, a value per period, or {start time: value}."""
    read = _pieces(value, each)
    if isinstance(read, dict) and min(read) != 0:
        raise ValueError(f"its first piece must start at time 0, not {min(read):g}")
    return read


def hazard_ratios(value: object) -> Pieces | str:
    return _pattern(value, patterns.HAZARD_RATIOS) or rates(
        value, Within(at_least=1e-6, at_most=1e6)
    )


def survival_curve(value: object) -> Pieces | str:
    """Survival at the end of each period, {time: survival}, or a built-in curve."""
    if name := _pattern(value, patterns.SURVIVAL_CURVES):
        return name
    read = _pieces(value, _SURVIVAL)
    if isinstance(read, dict) and read.pop(0, 1) != 1:
        raise ValueError("survival at time 0 must be 1")
    curve = _values_of(read)
    for before, after in pairwise(curve):
        if after > before:
            raise ValueError(f"survival cannot rise from {quoted(before)} to {quoted(after)}")
    if min(curve, default=1) == 1:
        raise ValueError("survival never falls below 1, so there would be no events")
    return read


def shares(value: object) -> Pieces:
    """The share to whom something has happened by the end of each period, or {time: share}."""
    read = _pieces(value, Within(at_least=0, below=1))
    if isinstance(read, dict) and (read.pop(0, 0) != 0 or not read):
        raise ValueError("the share at time 0 must be 0, and needs a later time")
    for before, after in pairwise(_values_of(read)):
        if after < before:
            raise ValueError(f"is the share so far, so it cannot fall from {before:g} to {after:g}")
    return read


def dates(value: object) -> list[float | None]:
    """A calendar time for each look, or null."""
    read = values.skippable(value, NOT_NEGATIVE)
    for before, after in pairwise(each for each in read if each is not None):
        if after < before:
            raise ValueError(f"{quoted(after)} cannot come after {quoted(before)}")
    return read


def _values_of(read: Pieces) -> list[float]:
    if isinstance(read, dict):
        return list(read.values())
    return read if isinstance(read, list) else [read]


def _pattern(value: object, known: Mapping[str, Any]) -> str | None:
    is_word = isinstance(value, str) and value.strip()[:1].isalpha()
    return values.choice(value, known, "a number or a built-in pattern") if is_word else None


def _pieces(value: object, each: Within) -> Pieces:
    if not isinstance(value, Mapping):
        read = [each(item) for item in values.items(value, limits.PIECES)]
        return read if isinstance(value, list) or len(read) > 1 else read[0]
    if not 0 < len(value) <= limits.PIECES:
        raise ValueError(f"must have from 1 to {limits.PIECES:,} pieces")
    by_time = {NOT_NEGATIVE(time): each(item) for time, item in value.items()}
    if len(by_time) < len(value):
        raise ValueError("has the same time twice")
    return dict(sorted(by_time.items()))
