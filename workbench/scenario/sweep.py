"""The `sweep` section: a grid of values, and the scenario of each cell."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from workbench.comparison.keys import DesignKeys
from workbench.core import limits
from workbench.core.errors import Problem, refusal, suggestion
from workbench.core.plain import as_typed
from workbench.keys import values
from workbench.keys.names import key_of, name_of
from workbench.keys.section import Problems, as_mapping
from workbench.scenario.document import COUNTED_SECTIONS, SECTIONS, Document
from workbench.scenario.paths import dotted, path_in
from workbench.simulation.keys import SimulationKeys


@dataclass(frozen=True)
class Sweep:
    """With no keys it has one cell: the scenario itself."""

    grid: Mapping[str, list[Any]]

    @classmethod
    def read(cls, document: Document) -> "Sweep":
        problems, grid = Problems(), {}
        for typed, listed in _flattened(as_mapping("sweep", document.get("sweep"))):
            key = dotted(path_in(document, typed))
            section, _, rest = key.partition(".")
            try:
                if section not in SECTIONS or not (rest or section in COUNTED_SECTIONS):
                    raise ValueError(f"is not a dotted key; {_nearest(key)}")
                if key in grid:
                    raise ValueError("is given twice")
                grid[key] = _values(listed)
            except ValueError as error:
                problems.append(Problem(str(error), f"sweep.{typed}"))
        problems.raise_any()
        sweep = cls(grid)
        if sweep.size > limits.SWEEP_CELLS:
            raise refusal("sweep", f"has {sweep.size:,} cells, more than {limits.SWEEP_CELLS:,}")
        return sweep

    @property
    def size(self) -> int:
        return math.prod(map(len, self.grid.values()))

    def cell(self, place: int) -> dict[str, Any]:
        """The last key varies fastest."""
        inputs, step = {}, self.size
        for key, listed in self.grid.items():
            step //= len(listed)
            inputs[key] = listed[place // step % len(listed)]
        return inputs

    def tidy_inputs(self, rows: list[dict[str, Any]]) -> dict[str, list[Any]]:
        """Each key's values as the rows that ran have read them, which the other rows then get."""
        grid, step = {}, self.size
        for key, listed in self.grid.items():
            step //= len(listed)
            places = [index // step % len(listed) for index in range(len(rows))]
            tidy = grid[key] = [_as_numbers(each) for each in listed]
            for place, row in zip(places, rows, strict=True):
                if "error" not in row:
                    tidy[place] = row["inputs"][key]
            for place, row in zip(places, rows, strict=True):
                row["inputs"][key] = tidy[place]
        return grid


def _as_numbers(typed: object) -> Any:
    if isinstance(typed, Mapping):
        return as_typed({key: _as_numbers(each) for key, each in typed.items()})
    if isinstance(typed, list):
        return [_as_numbers(each) for each in typed]
    try:
        return as_typed(values.number(typed))
    except ValueError:
        return as_typed(typed)


def _flattened(typed: Mapping[Any, Any]) -> Iterator[tuple[str, Any]]:
    for key, listed in typed.items():
        if key in SECTIONS and isinstance(listed, Mapping):
            yield from ((key_of(f"{key}.{name_of(inner)}"), each) for inner, each in listed.items())
        elif listed is not None:
            yield key, listed


def _values(listed: Any) -> list[Any]:
    """An entry of a list is one value, even with spaces in it, unless it stands alone."""
    if isinstance(listed, Mapping):
        raise ValueError("must be a list of values, or a range such as 10(10)100")
    if not isinstance(listed, list) or len(listed) < 2:
        return values.items(listed, limits.SWEEP_CELLS)
    found: list[Any] = []
    for each in listed:
        found += values.expanded(each, limits.SWEEP_CELLS)
        if len(found) > limits.SWEEP_CELLS:
            raise ValueError(f"has more than {limits.SWEEP_CELLS:,} values")
    return found


def _nearest(key: str) -> str:
    for section, keys in (("design", DesignKeys), ("simulation", SimulationKeys)):
        if key in keys.known_keys():
            return f"did you mean {section}.{key}?"
    if "." not in key:
        return f"did you mean endpoint.{key}?"
    return f"for {key.partition('.')[0]}, {suggestion(key.partition('.')[0], SECTIONS)}"
