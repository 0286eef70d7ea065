"""Changing some keys of a scenario, as --set, a sweep and `simulation.truth` do."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from workbench.designs.registry import KINDS
from workbench.endpoints.registry import keys_of, method_of
from workbench.errors import ScenarioError, problems_of, quoted, refusal
from workbench.keys.names import key_of
from workbench.scenario.document import TEXT_KEYS, Document, Source
from workbench.scenario.yaml_tree import parse_yaml
from workbench.simulation.keys import SimulationKeys


def overridden(document: Document, changes: Mapping[str, Any]) -> Document:
    """A copy with these dotted keys set. A key displaces its rivals, and None removes it."""
    changed = dict(document)
    for dotted, value in changes.items():
        *parents, key = _path(dotted)
        section = changed
        for parent in parents:
            inner = section.get(parent)
            section[parent] = dict(inner) if isinstance(inner, Mapping) else {}
            section = section[parent]
        if value is None:
            section.pop(key, None)
        else:
            section[key] = value
    for dotted, value in changes.items():
        name, _, key = dotted.partition(".")
        section = changed.get(name, {})
        if value is None:
            continue
        rivals = [rival for group in _rivals(name, section) if key in group for rival in group]
        for rival in rivals:
            if f"{name}.{rival}" not in changes:
                section.pop(rival, None)
    return changed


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
    lines = {key: line for key, line in source.lines.items() if key not in changes}
    return replace(source, document=overridden(source.document, unswept | changes), lines=lines)


def _value(key: str, text: str) -> Any:
    try:
        value, _, problems = parse_yaml(text, key)
    except ScenarioError as error:
        problems = problems_of(error)
    if problems:
        raise refusal(f"--set {key}", f"{quoted(text)}: {problems[0].message}")
    return value


def _path(dotted: str) -> list[str]:
    """The keys of `sweep` and `expect` have dots of their own."""
    return dotted.split(".", 1 if dotted.startswith(("sweep.", "expect.")) else 2)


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
