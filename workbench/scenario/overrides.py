"""Changing some keys of a scenario, as --set, a sweep and `simulation.truth` do."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from workbench.contracts.registry import keys_of, method_of
from workbench.core.errors import ScenarioError, problems_of, quoted, refusal
from workbench.core.plain import Keys
from workbench.designs.registry import kinds
from workbench.keys.names import key_of, name_of
from workbench.scenario.document import COUNTED_SECTIONS, TEXT_KEYS, Document, Source
from workbench.scenario.paths import Step, dotted, path_in
from workbench.scenario.yaml_tree import parse_yaml
from workbench.simulation.keys import SimulationKeys


class Overridden(NamedTuple):
    document: Document
    warnings: tuple[str, ...]  # of names that were not there, and so may be typing errors


def overridden(document: Document, changes: Keys) -> Overridden:
    """A copy with these dotted keys set. A key displaces its rivals, and None removes it."""
    changed, warnings = dict(document), list[str]()
    paths: dict[str, list[str]] = {}
    for typed, value in changes.items():
        path = path_in(changed, typed)
        *parents, key = paths[typed] = [step.key for step in path]
        _require_names(changed, parents)
        missing = next((at for at, step in enumerate(path) if step.is_name and step.is_new), None)
        # A truth only refers to names, and refuses one that the endpoint lacks.
        if missing is not None and parents[0] != "simulation":
            warnings.append(_no_such_name(path[: missing + 1], is_added=value is not None))
        if value is not None:
            _own_copy(changed, parents)[key] = value
        elif missing is None:
            _own_copy(changed, parents).pop(key, None)
    for typed, (*parents, key) in paths.items():
        if changes[typed] is None or not parents:
            continue
        section = _own_copy(changed, parents)
        groups = _rivals(changed, parents[0])
        for rival in {rival for group in groups if key in group for rival in group}:
            if [*parents, rival] not in paths.values():
                section.pop(rival, None)
    return Overridden(changed, tuple(dict.fromkeys(warnings)))


def _require_names(document: Document, parents: Sequence[str]) -> None:
    for key in parents[:1]:
        if key in COUNTED_SECTIONS and not isinstance(document.get(key) or {}, Mapping):
            raise refusal(key, "is a number; name each of them, to change one")


def _no_such_name(path: list[Step], is_added: bool) -> str:
    *parents, step = path
    outcome = "it is added as a new one" if is_added else "nothing is removed"
    there = ", ".join(quoted(name_of(each)) for each in step.among) or "none"
    return f"{dotted(parents)} has no entry {quoted(step.key)}, so {outcome}; it had {there}"


def _own_copy(document: Document, path: Sequence[str]) -> Document:
    """The section at this path, which can be changed without changing any other document."""
    section = document
    for key in path:
        inner = section.get(key)
        section[key] = dict(inner) if isinstance(inner, Mapping) else {}
        section = section[key]
    return section


def with_settings(source: Source, settings: Sequence[str]) -> Source:
    """Apply each KEY=VALUE of the command line. A key that is set is no longer swept."""
    changes: dict[str, Any] = {}
    for setting in settings:
        typed, text = _key_and_text(source.document, setting)
        if not (typed.strip() and text.strip()):
            raise refusal("--set", f"{quoted(setting)} must be KEY=VALUE, such as design.power=0.9")
        key = _spelt(source.document, typed)
        changes[key] = text if key in TEXT_KEYS else _value(key, text)
    unswept = {
        f"sweep.{key}": None for key in changes if isinstance(source.document.get("sweep"), dict)
    }
    given = [key for key, value in changes.items() if value is not None]
    document, warnings = overridden(source.document, unswept | changes)
    return replace(
        source,
        document=document,
        lines={key: line for key, line in source.lines.items() if key not in changes},
        set_keys=[*given, *(key.removeprefix("sweep.") for key in given)] if source.file else [],
        warnings=warnings if source.file else (),  # Without a file, every name is new.
    )


def _key_and_text(document: Document, setting: str) -> tuple[str, str]:
    """They part at the first = that is not within a name, as it is in age>=65."""
    typed, _, text = setting.partition("=")
    while "=" in text:
        more, _, rest = text.partition("=")
        path = path_in(document, f"{typed}={more}".removeprefix("sweep."))
        if any(step.is_new and "=" in str(step.key) for step in path):
            break
        typed, text = f"{typed}={more}", rest
    return typed, text


def _spelt(document: Document, typed: str) -> str:
    section, dot, rest = typed.partition(".")
    if dot and key_of(section) == "sweep":
        return f"sweep.{dotted(path_in(document, rest))}"
    return dotted(path_in(document, typed))


def _value(key: str, text: str) -> Any:
    try:
        value, _, problems = parse_yaml(text, key)
    except ScenarioError as error:
        problems = problems_of(error)
    if problems:
        raise refusal(f"--set {key}", f"{quoted(text)}: {problems[0].message}")
    return value


def _rivals(document: Document, name: str) -> Sequence[Sequence[str]]:
    section = document[name]
    if not isinstance(section, dict):
        return ()
    if name == "endpoint":
        with suppress(ScenarioError):  # A wrong method is reported with the other problems.
            return keys_of(method_of(section)).rivals
    sections = [kind.sections[name] for kind in kinds(document) if name in kind.sections]
    if name == "simulation":
        sections.append(SimulationKeys)
    return [group for each in sections for group in (*each.rivals, *each.restatements)]
