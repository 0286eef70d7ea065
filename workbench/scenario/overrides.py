"""Changing some keys of a scenario, as --set, a sweep and `simulation.truth` do."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from workbench import limits
from workbench.designs.registry import KINDS
from workbench.endpoints.registry import keys_of, method_of
from workbench.errors import ScenarioError, problems_of, quoted, refusal
from workbench.keys.names import key_of, matching
from workbench.scenario.document import COUNTED_SECTIONS, TEXT_KEYS, Document, Source
from workbench.scenario.yaml_tree import parse_yaml
from workbench.simulation.keys import SimulationKeys


def overridden(document: Document, changes: Mapping[str, Any]) -> Document:
    """A copy with these dotted keys set. A key displaces its rivals, and None removes it."""
    changed = dict(document)
    paths = {dotted: _path(dotted) for dotted in changes}
    for dotted, (*parents, key) in paths.items():
        section = _own_copy(changed, parents)
        if changes[dotted] is None:
            section.pop(matching(key, section), None)
        else:
            section[matching(key, section)] = changes[dotted]
    for dotted, (*parents, key) in paths.items():
        if changes[dotted] is None or not parents:
            continue
        section = _own_copy(changed, parents)
        groups = _rivals(parents[0], changed[parents[0]])
        for rival in {rival for group in groups if key in group for rival in group}:
            if [*parents, rival] not in paths.values():
                section.pop(rival, None)
    return changed


def _own_copy(document: Document, path: Sequence[str]) -> Document:
    """The section at this path, which can be changed without changing any other document."""
    section = document
    for part in path:
        key = matching(part, section)
        inner = section.get(key)
        if section is document and key in COUNTED_SECTIONS and not isinstance(inner or {}, Mapping):
            raise refusal(key, "is a number; name each of them, to change one")
        section[key] = dict(inner) if isinstance(inner, Mapping) else {}
        section = section[key]
    return section


def with_settings(source: Source, settings: Sequence[str]) -> Source:
    """Apply each KEY=VALUE of the command line. A key that is set is no longer swept."""
    changes: dict[str, Any] = {}
    for setting in settings:
        typed, equals, text = setting.partition("=")
        key = str(key_of(typed))
        if not (equals and key and text.strip()):
            raise refusal("--set", f"{quoted(setting)} must be KEY=VALUE, such as design.power=0.9")
        changes[key] = text if key in TEXT_KEYS else _value(key, text)
    unswept = {
        f"sweep.{key}": None for key in changes if isinstance(source.document.get("sweep"), dict)
    }
    given = [key for key, value in changes.items() if value is not None]
    return replace(
        source,
        document=overridden(source.document, unswept | changes),
        lines={key: line for key, line in source.lines.items() if key not in changes},
        set_keys=[*given, *(key.removeprefix("sweep.") for key in given)] if source.file else [],
    )


def _value(key: str, text: str) -> Any:
    try:
        value, _, problems = parse_yaml(text, key)
    except ScenarioError as error:
        problems = problems_of(error)
    if problems:
        raise refusal(f"--set {key}", f"{quoted(text)}: {problems[0].message}")
    return value


def _path(dotted: str) -> list[str]:
    """The keys of `sweep` and `expect` have dots of their own, and so may a time at the end."""
    if dotted.startswith(("sweep.", "expect.")):
        return dotted.split(".", 1)
    parts = dotted.split(".", limits.NESTING)
    if len(parts) > 3 and parts[-2].isdecimal() and parts[-1].isdecimal():
        return [*parts[:-2], ".".join(parts[-2:])]
    return parts


def _rivals(name: str, section: Any) -> Sequence[Sequence[str]]:
    if not isinstance(section, dict):
        return ()
    if name == "endpoint":
        with suppress(ScenarioError):  # A wrong method is reported with the other problems.
            return keys_of(method_of(section)).rivals
    sections = [kind.sections[name] for kind in KINDS if name in kind.sections]
    if name == "simulation":
        sections.append(SimulationKeys)
    return [group for each in sections for group in (*each.rivals, *each.restatements)]
