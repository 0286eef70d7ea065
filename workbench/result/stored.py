"""A plain result, parsed once into its types. Tables, plots and sentences read only these."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from workbench.comparison.contract import Kind
from workbench.comparison.rows import Row
from workbench.core.parsing import parsed
from workbench.core.plain import Keys
from workbench.designs.registry import kind_named
from workbench.keys.names import look_up
from workbench.result.upgrade import upgraded


@dataclass(frozen=True)
class Entry:
    """One cell of a sweep, or the only row of a result."""

    stored: Keys
    row: Row | None  # None if it was refused

    @property
    def inputs(self) -> Keys:
        inputs: Keys = self.stored["inputs"]
        return inputs

    @property
    def error(self) -> str:
        return str(self.stored.get("error", ""))

    def value_at(self, key: str) -> object:
        """By a dotted key, as users name figures; None if there is none."""
        try:
            return look_up(self.stored, key)
        except LookupError:
            return None


@dataclass(frozen=True)
class Parsed:
    version: str
    scenario: Keys  # of a sweep, what all its rows share
    entries: Sequence[Entry]

    @classmethod
    def of(cls, document: Keys) -> "Parsed":
        scenario, entries = document["scenario"], []
        for stored in map(upgraded, document["rows"]):
            row = None
            if "error" not in stored:
                row = _of_one_trial(stored, scenario)
            entries.append(Entry(stored, row))
        return cls(document["version"], scenario, entries)

    @cached_property
    def rows(self) -> list[Row]:
        """Those that have a result."""
        return [each.row for each in self.entries if each.row]

    @property
    def kind(self) -> Kind[Any]:
        return kind_named(self.rows[0].method.design)

    @property
    def swept(self) -> list[str]:
        return list(self.scenario.get("sweep", ()))

    @property
    def title(self) -> str:
        return str(self.scenario.get("name") or self.rows[0].method.title)


def _of_one_trial(stored: Keys, scenario: Keys) -> Row:
    """That which a repair, a search or a calibration ended with, if there was one."""
    shown = {**stored, **stored.get("trial", {})}
    restated = stored.get("repair") or stored.get("trial") or {"scenario": {}}
    row_type: type[Row] = kind_named(shown["method"]["design"]).row_type
    return parsed(row_type, shown, scenario={**scenario, **restated["scenario"]})
