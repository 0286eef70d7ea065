"""The form of a scenario: the inputs that apply to it, from the schemas of its sections."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self
from urllib.parse import quote

from workbench.comparison.contract import Kind, Proposal
from workbench.contracts.layout import LAYOUTS
from workbench.contracts.registry import keys_of, method_names, method_of
from workbench.core.errors import Problem, ScenarioError
from workbench.core.plain import Keys
from workbench.designs.registry import OWN_SECTIONS, kind_for, kinds, switching_keys
from workbench.explorer.editing import KeyPath, typed_text
from workbench.keys.names import key_of, name_of
from workbench.keys.section import Section
from workbench.report.formats import label, stated
from workbench.scenario.document import COUNTED_SECTIONS, SECTIONS, TEXT_KEYS, Document
from workbench.scenario.json_schema import schema_of
from workbench.scenario.whole import TopKeys
from workbench.simulation.keys import SimulationKeys

_FEW = 6  # keys; a section with no more shows them all


@dataclass(frozen=True)
class _Item:
    path: KeyPath
    label: str
    meaning: str
    is_usual: bool = field(default=True, kw_only=True)
    errors: list[str] = field(default_factory=list, kw_only=True)

    @cached_property
    def id(self) -> str:
        return ".".join(quote(each, safe="").replace(".", "%2E") for each in self.path)


@dataclass(frozen=True)
class Input(_Item):
    value: str = ""
    placeholder: str = ""
    choices: Sequence[str] = ()
    is_closed: bool = False  # Only its choices can be had.
    is_long: bool = False  # It may have several lines.
    rivals: Sequence[str] = ()  # hidden while it has a value
    adds: bool = False  # It takes new entries for the mapping at its path.


@dataclass(frozen=True)
class Group(_Item):
    items: Sequence["Input | Group"]
    is_given: bool

    @property
    def is_essential(self) -> bool:
        return self.path in (("design",), ("endpoint",))

    @property
    def is_faulty(self) -> bool:
        return any(each.errors for each in (self, *self.within()))

    @property
    def is_open(self) -> bool:
        return self.is_essential or (self.is_given and self.path != ("simulation",))

    def within(self) -> Iterator["Input | Group"]:
        for item in self.items:
            yield item
            yield from item.within() if isinstance(item, Group) else ()


@dataclass(frozen=True)
class Form:
    document: Document
    problems: Sequence[Problem]
    proposal: Proposal | None = None

    def read_as(self, proposal: Proposal | None) -> Self:
        return replace(self, proposal=proposal)

    def faulted(self, problems: Sequence[Problem]) -> Self:
        return replace(self, problems=[*self.problems, *problems])

    def groups(self) -> list[Group]:
        top = schema_of(TopKeys)["properties"]
        texts = [self._input((key,), top[key], self.document.get(key)) for key in TEXT_KEYS]
        groups = [
            self._section(name, top[name]) for name in (*SECTIONS, "sweep") if self._has(name)
        ]
        groups.append(Group((), "Title and source", "", texts, is_given=False))
        if self.problems:
            self._place_problems(groups)
        return groups

    def _place_problems(self, groups: Sequence[Group]) -> None:
        """Each goes beside the input nearest to its key."""
        by_key = {_dotted(each.path): each for group in groups for each in (group, *group.within())}
        for problem in self.problems:
            key = _dotted(tuple(problem.key.split(".")))
            while key and key not in by_key:
                key = key.rpartition(".")[0]
            if key:
                rest = problem.key.split(".")[key.count(".") + 1 :]
                by_key[key].errors.append(" ".join([".".join(rest), problem.message]).strip())

    @cached_property
    def _kind(self) -> Kind[Any]:
        return kind_for(self.document)

    @cached_property
    def _sections(self) -> dict[str, type[Section]]:
        found: dict[str, type[Section]] = {"simulation": SimulationKeys, **self._kind.sections}
        found |= {name: keys() for name, keys in LAYOUTS.items()}
        if isinstance(endpoint := self.document.get("endpoint"), dict):
            with suppress(ScenarioError):  # That is among its problems.
                found["endpoint"] = keys_of(method_of(endpoint))
        return found

    def _has(self, name: str) -> bool:
        """A section that belongs to other kinds of design is offered only to a plain one."""
        if name in self.document or name in self._sections:
            return True
        if any(name in each.own_sections for each in kinds()):
            return not self._kind.own_sections
        return not any(name in each.sections for each in kinds())

    def _section(self, name: str, top: Keys) -> Group:
        typed, keys = self.document.get(name), self._sections.get(name)
        given = typed if isinstance(typed, dict) else {}
        items: list[Input | Group]
        if name == "endpoint":
            items = [self._method(given), *(self._of_keys(name, keys, given) if keys else ())]
        elif keys:
            items = list(self._of_keys(name, keys, given))
        elif name in COUNTED_SECTIONS and not given:
            items = [replace(self._input((name,), top, typed), meaning="", placeholder="2")]
        else:
            entry = self._kind.named_sections.get(name)
            schema = {**top, "additionalProperties": schema_of(entry) if entry else {}}
            items = list(self._of_mapping((name,), schema, given))
        meaning = keys.__doc__ if keys else top.get("description")
        return Group((name,), label(name), meaning or "", items, name in self.document)

    def _method(self, endpoint: Keys) -> Input:
        typed = typed_text(endpoint["method"]) if endpoint.get("method") else ""
        return Input(
            ("endpoint", "method"),
            "Method",
            "What is measured. With none, the design is the boundaries alone",
            typed,
            placeholder="none",
            choices=list(dict.fromkeys([*method_names(), *filter(None, [typed])])),
            is_closed=True,
        )

    def _of_keys(self, name: str, keys: type[Section], typed: Keys) -> Iterator[Input | Group]:
        given = {key: value for key, value in typed.items() if value is not None}
        properties = dict(schema_of(keys)["properties"])
        for key, schema in switching_keys(name).items():
            if key not in keys.elsewhere:
                properties.setdefault(key, schema_of(schema)["properties"][key])
        needed = {
            each.alias or key for key, each in keys.model_fields.items() if each.is_required()
        }
        for key in dict.fromkeys([*properties, *given]):
            groups = [each for each in (*keys.rivals, *keys.restatements) if key in each]
            rivals = [each for group in groups for each in group if each != key]
            is_shown = key in given or self._is_blamed((name, key))
            if (name, key) == ("endpoint", "method") or not (
                is_shown or self._applies(name, keys, key, given.keys() & rivals)
            ):
                continue
            item = self._item((name, key), properties.get(key, {}), given.get(key))
            if isinstance(item, Input):
                is_usual = is_shown or key in needed or keys.usual is None or key in keys.usual
                hidden = [label(each).lower() for each in rivals] if key in given else []
                item = replace(item, is_usual=is_usual, rivals=hidden)
            yield item

    def _applies(self, name: str, keys: type[Section], key: str, rivals: set[str]) -> bool:
        is_idle = self.proposal is not None and f"{name}.{key}" in self.proposal.idle_keys
        lacks = key in keys.goes_with and _at(self.document, keys.goes_with[key].split(".")) is None
        return not (rivals or is_idle or lacks)

    def _is_blamed(self, path: KeyPath) -> bool:
        return any(f"{each.key}.".startswith(f"{_dotted(path)}.") for each in self.problems)

    def _item(self, path: KeyPath, schema: Keys, value: object) -> Input | Group:
        entries = schema.get("additionalProperties")
        holds_sections = isinstance(entries, dict) and "properties" in entries
        is_entry = len(path) == 2 and path[0] in OWN_SECTIONS
        has_keys = "properties" in schema or entries is True or holds_sections or is_entry
        if not (has_keys and isinstance(value, dict)):
            return self._input(path, schema, value)
        items = list(self._of_mapping(path, schema, value))
        return Group(path, _label(path, schema), schema.get("description", ""), items, True)

    def _of_mapping(self, path: KeyPath, schema: Keys, given: Keys) -> Iterator[Input | Group]:
        properties, entries = schema.get("properties", {}), schema.get("additionalProperties")
        for key in dict.fromkeys([*properties, *given]):
            own = properties.get(key) or (entries if isinstance(entries, dict) else {})
            if key not in properties:
                own = {**own, "is_name": True, "description": self._meaning_of(key)}
            item = self._item(
                (*path, key if key in properties else name_of(key)), own, given.get(key)
            )
            is_usual = key in given or len(properties) <= _FEW or self._is_blamed(item.path)
            yield replace(item, is_usual=is_usual) if isinstance(item, Input) else item
        if not properties:
            example = typed_text(schema["examples"][0])[1:-1] if "examples" in schema else ""
            meaning = "Press Enter to add it"
            yield Input(path, "Add", meaning, placeholder=example or "name: value", adds=True)

    def _meaning_of(self, key: object) -> str:
        """Of a key that restates one of the endpoint or the design, as in a truth or a sweep."""
        section, _, last = str(key).rpartition(".")
        for name in [section] if section else ["endpoint", "design"]:
            properties = (
                schema_of(self._sections[name])["properties"] if name in self._sections else {}
            )
            if last in properties:
                return str(properties[last].get("description", ""))
        return ""

    def _input(self, path: KeyPath, schema: Keys, value: object) -> Input:
        options = [schema, *schema.get("anyOf", ())]
        is_flag = any(each.get("type") == "boolean" for each in options)
        examples = [typed_text(each) for option in options for each in option.get("examples", ())]
        resolved = _at(self.proposal.resolved, path) if self.proposal else None
        default = schema.get("default") if resolved is None else resolved
        is_text = path[0] in TEXT_KEYS and isinstance(value, str)
        return Input(
            path,
            _label(path, schema),
            schema.get("description", ""),
            "" if value is None else str(value).strip() if is_text else typed_text(value),
            placeholder="" if default is None else stated(default),
            is_long=path[0] in TEXT_KEYS and (path == ("description",) or "\n" in str(value)),
            choices=["true", "false"] if is_flag else examples,
        )


def _label(path: KeyPath, schema: Keys) -> str:
    return path[-1] if schema.get("is_name") else label(path[-1])


def _dotted(path: KeyPath) -> str:
    return ".".join(str(key_of(part)) for each in path for part in each.split("."))


def _at(node: Any, path: Sequence[str]) -> Any:
    for key in path:
        node = node.get(key) if isinstance(node, dict) else None
    return node
