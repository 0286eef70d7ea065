"""Where a dotted key leads in a scenario. A user's name in it may have dots of its own."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple, get_args, get_origin

from workbench.contracts.registry import BUILT_IN, keys_of
from workbench.core import limits
from workbench.designs.registry import OWN_SECTIONS, kinds
from workbench.keys.names import key_of, leading, name_of
from workbench.keys.section import Section

_WITH_DOTTED_KEYS = ("sweep", "expect")


class Step(NamedTuple):
    key: str  # as the scenario has it, or would
    among: Mapping[str, object]  # what is there already
    is_name: bool  # the user's own, as against a key of the workbench

    @property
    def is_new(self) -> bool:
        return self.key not in self.among


def path_in(document: Mapping[str, object], typed: str) -> list[Step]:
    path: list[Step] = []
    parts, among = name_of(typed).split(".", limits.NESTING), document
    while parts:
        key, length = _next_key(path, parts, among)
        path.append(Step(key, among, _leads_to_names(path)))
        inner = among.get(key)
        parts, among = parts[length:], inner if isinstance(inner, Mapping) else {}
    return path


def dotted(path: list[Step]) -> str:
    """In one spelling, however it was typed."""
    return ".".join(str(step.key) for step in path)


def _next_key(path: list[Step], parts: list[str], among: Mapping[str, object]) -> tuple[str, int]:
    """The key that these parts start with, and how many of them it takes."""
    least = _fewest_parts(path, parts)
    if _leads_to_names(path) or least > 1:
        for key, length in leading(parts, among):
            if length >= least and (length == len(parts) or _is_word(parts[length])):
                return key, length
    else:
        for key, _ in leading(parts[:1], among):
            return key, 1
    new = key_of(".".join(parts[:least]).strip())
    return (str(new) if _leads_to_names(path) else new), least


def _fewest_parts(path: list[Step], parts: list[str]) -> int:
    if len(path) == 1 and path[0].key in _WITH_DOTTED_KEYS:
        return len(parts)
    if not _leads_to_names(path):
        is_time = len(path) > 1 and re.fullmatch(r"\d+\.\d+", ".".join(parts))
        return 2 if is_time else 1
    if len(path) > 1 and not _named_keys()[path[-1].key]:
        return len(parts)
    # A key starts with a letter, so what does not is still the name: 0.5 mg.
    return next((place for place in range(1, len(parts)) if _is_word(parts[place])), len(parts))


def _is_word(part: str) -> bool:
    return part.strip()[:1].isalpha()


def _leads_to_names(path: list[Step]) -> bool:
    if len(path) < 2:
        return bool(path) and path[0].key in OWN_SECTIONS
    return not path[-1].is_name and path[-1].key in _named_keys()


@cache
def _named_keys() -> dict[str, bool]:
    """The keys whose mappings hold users' names, and whether each name has keys under it."""
    sections: list[type[Section]] = [keys_of(method) for method in BUILT_IN]
    for kind in kinds():
        if kind.own_sections:  # No other kind has names for its keys to refer to.
            sections += [*kind.sections.values(), *kind.named_sections.values()]
    return dict(found for section in sections for found in _named_keys_of(section))


def _named_keys_of(section: type[Section]) -> Iterator[tuple[str, bool]]:
    for key, field in section.model_fields.items():
        for option in (field.annotation, *get_args(field.annotation)):
            # A mapping with a default has fixed keys.
            if get_origin(option) is dict and not isinstance(field.default, dict):
                names, entry = get_args(option)
                if names is str:
                    yield key, isinstance(entry, type) and issubclass(entry, Section)
