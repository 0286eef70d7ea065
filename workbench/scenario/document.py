"""A scenario as nested mappings, with its keys in one spelling and its size within limits."""

import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from workbench.contracts.layout import LAYOUTS
from workbench.core import limits
from workbench.core.errors import Problem, ScenarioError, located, problems_of, quoted, refusal
from workbench.keys.names import join, key_of

Document = dict[str, Any]
TEXT_KEYS = ("name", "description", "source")
SECTIONS = (
    "design",
    "endpoint",
    "arms",
    "hypotheses",
    *LAYOUTS,
    "what_if",
    "prior",
    "simulation",
    "observed",
)
COUNTED_SECTIONS = ("arms",)  # They may be just a number.
OPEN_SECTIONS = ("arms", "hypotheses", "what_if", "prior", "sweep", "expect")  # with no fixed keys
TOO_DEEP = f"is nested more than {limits.NESTING} levels deep"
TOO_MANY = f"has more than {limits.VALUES:,} values, counting each use of an alias"


class Unquoted(str):
    """A YAML scalar as typed. Its key decides whether it is a number, a word or text."""

    __slots__ = ()


@dataclass(frozen=True)
class Source:
    """A document, where each dotted key stood, and what was already wrong with its text."""

    document: Document
    file: str = ""
    lines: Mapping[str, int] = field(default_factory=dict)
    problems: Sequence[Problem] = ()
    set_keys: Sequence[str] = ()  # those that came from the command line, and not from the file
    warnings: Sequence[str] = ()  # of those keys

    def placed(self, error: ScenarioError) -> ScenarioError:
        """Every problem with its file and line. A key that could not be read is not missing too."""
        unread = {each.key for each in self.problems}
        further = [each for each in problems_of(error) if each.key not in unread]
        in_file = located(ScenarioError(*self.problems, *further), self.file, self.lines)
        return ScenarioError(
            *(
                each._replace(file="--set", line=None) if self._was_set(each.key) else each
                for each in problems_of(in_file)
            )
        )

    def _was_set(self, key: str) -> bool:
        """Also if it lies within a value that was set, or is a section that only --set names."""
        return any(
            f"{key}.".startswith(f"{each}.")
            or (each.startswith(f"{key}.") and key not in self.lines)
            for each in self.set_keys
        )


def from_python(mapping: Mapping[Any, Any]) -> Document:
    """A copy in built-in types, whatever arrays, tuples or ranges the caller used."""
    room = limits.VALUES

    def copied(value: object, path: str, depth: int) -> Any:
        nonlocal room
        room -= 1
        if room < 0 or depth > limits.NESTING:
            raise ScenarioError(f"the scenario {TOO_MANY if room < 0 else TOO_DEEP}")
        if value is None or isinstance(value, str | bool | int):
            return value
        if hasattr(value, "tolist") and getattr(value, "size", 0) <= limits.VALUES:
            return copied(value.tolist(), path, depth + 1)
        if isinstance(value, numbers.Real):
            return float(value)
        if isinstance(value, list | tuple | range):
            return [copied(each, path, depth + 1) for each in value]
        if not isinstance(value, Mapping):
            return quoted(value) if path not in TEXT_KEYS else str(value)
        copy = {}
        for typed, each in value.items():
            key = key_of(typed) if isinstance(typed, str) else copied(typed, path, depth + 1)
            if not isinstance(key, str | int | float):
                raise refusal(path, f"{quoted(typed)} cannot be a key")
            if key in copy:
                raise refusal(join(path, key), "is given twice")
            copy[key] = copied(each, join(path, key), depth + 1)
        return copy

    document: Document = copied(mapping, "", 0)
    return document
