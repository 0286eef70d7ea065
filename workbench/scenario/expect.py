"""The `expect` section: figures that a result must give."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from workbench.core.errors import quoted
from workbench.core.numerics import critical_value
from workbench.core.plain import Keys, as_typed
from workbench.keys import values
from workbench.keys.names import key_of, look_up, name_of
from workbench.keys.section import Problems, as_mapping
from workbench.scenario.document import Unquoted
from workbench.simulation.estimates import UNTILTED_SHARE
from workbench.simulation.keys import AUTO, DEFAULT_REPLICATES

_LAST_DIGIT = 0.6  # Half a unit, and a little for the source's own numerical error.
_STANDARD_ERRORS = 3.3  # A right figure then misses once in a thousand runs.
_PRINTED = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?", re.IGNORECASE)


@dataclass(frozen=True)
class Comparison:
    key: str
    expected: Any
    found: Any
    tolerance: float | None  # None for an exact match
    met: bool


def read_expectations(typed: object) -> dict[str, Any]:
    """In a tidy form, where a number that must match to its printed digits is text."""
    problems, tidy = Problems(), {}
    for key, expected in as_mapping("expect", typed).items():
        try:
            tidy[_spelt(key)] = _tidy(expected)
        except ValueError as error:
            problems.note(f"expect.{key}", str(error))
    problems.raise_any()
    return tidy


def _spelt(key: str) -> str:
    """Part by part, so that a name such as 10 mg stays as it is."""
    return ".".join(map(key_of, name_of(key).split(".")))


def _tidy(expected: Any) -> Any:
    if isinstance(expected, list):
        return [_tidy(each) for each in expected]
    if isinstance(expected, Mapping):
        if set(expected) not in ({"value", "within"}, {"value", "replicates"}):
            raise ValueError(f"{quoted(expected)} must have value, and either within or replicates")
        value = expected["value"]
        listed = isinstance(value, list)
        tidy = {
            "value": [None if each is None else values.number(each) for each in value]
            if listed
            else values.number(value)
        }
        if "within" in expected:
            return as_typed(tidy | {"within": values.NOT_NEGATIVE(expected["within"])})
        return as_typed(tidy | {"replicates": values.REPLICATES(expected["replicates"])})
    if isinstance(expected, float):
        return repr(values.number(expected))
    if isinstance(expected, int) and not isinstance(expected, bool):
        return int(values.number(expected))
    if isinstance(expected, Unquoted) and expected.lower() in ("true", "false"):
        return values.flag(expected)
    if isinstance(expected, Unquoted) and re.fullmatch(r"[-+−]?\d[\d,_]*", expected):
        return int(values.number(expected, is_count=True))
    return values.text(expected).replace("−", "-") if isinstance(expected, str) else expected


def comparisons(result: Keys) -> list[Comparison]:
    """A key refers to the first row, unless it starts with `rows.`. A list gives one per entry."""
    found: list[Comparison] = []
    for key, expected in result["scenario"].get("expect", {}).items():
        path = key if key.startswith("rows.") else f"rows.0.{key}"
        found += _compared(result, key, path, expected)
    return found


def _compared(result: Keys, key: str, path: str, expected: Any) -> Iterator[Comparison]:
    spec = expected if isinstance(expected, dict) else {"value": expected}
    value = spec["value"]
    try:
        found = look_up(result, path)
    except LookupError:
        yield Comparison(key, value, "not in the result", None, False)
        return
    if isinstance(value, list) and isinstance(found, list) and len(value) == len(found):
        for index, each in enumerate(value):
            entry = spec | {"value": each} if isinstance(expected, dict) else each
            yield from _compared(result, f"{key}.{index}", f"{path}.{index}", entry)
        return
    if isinstance(found, dict) and "estimate" in found:
        found, path = found["estimate"], f"{path}.estimate"
    is_printed = isinstance(value, str) and _PRINTED.fullmatch(value)
    is_toleranced = len(spec) > 1 and isinstance(value, int | float)
    if not (isinstance(found, int | float) and (is_printed or is_toleranced)):
        yield Comparison(key, value, found, None, found == value)
        return
    if is_printed:
        tolerance = _LAST_DIGIT * 10.0 ** int(Decimal(value).as_tuple().exponent)
    elif "within" in spec:
        tolerance = spec["within"]
    else:
        tolerance = _STANDARD_ERRORS * _joint_error(result, path, value, spec["replicates"])
    yield Comparison(key, value, found, tolerance, abs(found - float(value)) <= tolerance)


def _plain_trials(result: Keys, row: Keys, path: str) -> float:
    """How many plain trials of ours lie behind a figure."""
    simulated, is_null = row["simulated"], ".h0." in path
    if ".sample_size." in path:
        is_auto = result["scenario"].get("simulation", {}).get("replicates") == AUTO
        return DEFAULT_REPLICATES if is_auto else int(simulated["replicates"])
    tilted = simulated["importance_sampled"] if is_null else 0
    return float(simulated["h0" if is_null else "h1"]["replicates"] - (1 - UNTILTED_SHARE) * tilted)


def _joint_error(result: Keys, path: str, value: float, replicates: int) -> float:
    """Of the difference between the source's run of `replicates` trials and this one."""
    row = look_up(result, ".".join(path.split(".")[:2]))
    figure = look_up(result, path.rpartition(".")[0])
    se = figure.get("se") if path.endswith(".estimate") else None
    if path.endswith(".sample_size.n"):
        se = (
            (figure["upper"] - figure["lower"])
            / 2
            / critical_value(1 - row["simulated"]["level"], 2)
        )
    binomial = math.sqrt(value * (1 - value) / replicates) if 0 <= value <= 1 else 0.0
    if not se:
        return binomial
    if re.search(r"\.h0\..*(reject|efficacy)", path) and row["simulated"]["importance_sampled"]:
        return math.hypot(se, binomial)  # Our error says nothing of a plain run's.
    return float(se * math.sqrt(1 + _plain_trials(result, row, path) / replicates))
