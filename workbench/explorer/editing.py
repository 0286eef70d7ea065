"""Changes from the form, made in the scenario's text with its comments kept."""

import io
import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import yaml
from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import ScalarNode
from ruamel.yaml.resolver import VersionedResolver

from workbench.contracts.registry import keys_of, method_of
from workbench.core.errors import Problem, ScenarioError, problems_of
from workbench.explorer.messages import Change
from workbench.keys.names import key_of, name_of
from workbench.scenario.document import OPEN_SECTIONS, TEXT_KEYS, Unquoted
from workbench.scenario.yaml_tree import parse_yaml

Path = tuple[str, ...]

_METHOD = "endpoint", "method"
_NOT_EDITABLE = "cannot be changed here, as the YAML is written; change it there"


def edited(text: str, changes: Sequence[Change]) -> tuple[str, dict[int, Problem]]:
    """With the problem of each change, by its place, that could not be made."""
    refused = {}
    for place, change in enumerate(changes):
        try:
            text = _changed(text, change)
        except ScenarioError as error:
            refused[place] = Problem(problems_of(error)[0].message, ".".join(change.path))
    return text, refused


def typed_text(value: object) -> str:
    """A value of a scenario on one line, as it would be typed."""
    if isinstance(value, Mapping):
        pairs = (f"{_word(name_of(key))}: {typed_text(each)}" for key, each in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(typed_text, value))}]"
    if isinstance(value, str):
        return str(value) if isinstance(value, Unquoted) else _word(value)
    return json.dumps(value)


def _word(text: str) -> str:
    is_plain = re.fullmatch(r"\w([\w .()%-]*[\w)%])?", text) and text.lower() != "null"
    return text if is_plain else json.dumps(text, ensure_ascii=False)


def _changed(text: str, change: Change) -> str:
    """ruamel.yaml reads a few things otherwise than a scenario does, so its work is checked."""
    expected, _, problems = parse_yaml(text)
    expected = json.loads(json.dumps(expected or {}))  # a copy, in which an alias is no longer one
    if problems or not isinstance(expected, dict):
        raise ScenarioError("cannot be changed until the YAML is mended")
    editor = _editor()
    try:
        tree = editor.load(text) or CommentedMap()
        for path, value in _assignments(expected, change):
            typed = None if value is None else typed_text(value)
            stays = value is None and _has_comment(tree, path)
            _assign(expected, path, value, stays)
            _assign(tree, path, typed and editor.load(typed), stays)
        written = io.StringIO()
        editor.dump(tree, written)
    except (YAMLError, KeyError):
        raise ScenarioError(_NOT_EDITABLE) from None
    new = _with_comments_of(text, written.getvalue() if tree else "")
    if _values(parse_yaml(new)[0] or {}) != _values(expected):
        raise ScenarioError(_NOT_EDITABLE)
    return new


def _assignments(document: dict[str, Any], change: Change) -> list[tuple[Path, Any]]:
    """None clears a key. Another method takes with it the keys that only the old one had."""
    path, typed = change.path, change.text.strip()
    if not typed:
        return [] if change.adds else [(path[:1] if path == _METHOD else path, None)]
    if path[0] in TEXT_KEYS:
        return [(path, typed)]
    value, _, problems = parse_yaml(typed, ".".join(path))
    if problems:
        raise ScenarioError(*problems)
    if change.adds:
        if not isinstance(value, dict):
            raise ScenarioError("needs a name, a colon, a space and a value")
        return [((*path, name_of(key)), each) for key, each in value.items()]
    left_over = _left_over(document.get("endpoint"), value) if path == _METHOD else []
    return [(path, value), *((("endpoint", key), None) for key in left_over)]


def _left_over(endpoint: object, method: object) -> list[str]:
    with suppress(ScenarioError):  # An unknown method is reported with the scenario's problems.
        known = {"method", *keys_of(method_of({"method": method})).known_keys()}
        return [key for key in endpoint if key not in known] if isinstance(endpoint, dict) else []
    return []


def _assign(root: dict[Any, Any], path: Path, value: Any, stays: bool) -> None:
    """A cleared key that `stays` is null, which counts as absent. An emptied section goes."""
    *parents, last = path
    section = root
    for name in parents:
        key = _own_key(section, name)
        if not isinstance(section.get(key), dict):
            if value is None:
                return
            section[key] = type(root)()
        section = section[key]
    key = _own_key(section, last)
    if value is None and not stays:
        section.pop(key, None)
    elif key in section or not isinstance(section, CommentedMap) or key_of(key) != "method":
        section[key] = "null" if value is None and isinstance(root, CommentedMap) else value
    else:
        section.insert(0, key, value)
    is_emptied = value is None and all(each in (None, "null") for each in section.values())
    if is_emptied and len(parents) == 1:
        del root[_own_key(root, parents[0])]


def _own_key(section: Mapping[Any, Any], name: str) -> Any:
    return next((key for key in section if key_of(key) == key_of(name)), name)


def _has_comment(tree: CommentedMap, path: Path) -> bool:
    """Only a key of the workbench may stay as null: one of the user's names would be an entry."""
    section = tree.get(_own_key(tree, path[0]))
    if len(path) != 2 or path[0] in OPEN_SECTIONS or not isinstance(section, CommentedMap):
        return False
    return _own_key(section, path[1]) in section.ca.items


def _values(node: Any) -> Any:
    if isinstance(node, dict):
        return {key_of(key): _values(each) for key, each in node.items() if each is not None}
    return [_values(each) for each in node] if isinstance(node, list) else node


def _with_comments_of(old: str, new: str) -> str:
    """Those that went with a key that was removed are put at the end."""
    lost = Counter(_comments(old)) - Counter(_comments(new))
    return new + "".join(f"{each}\n" for each in lost.elements())


def _comments(text: str) -> list[str]:
    letters = list(text)
    for token in yaml.scan(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
        if isinstance(token, yaml.ScalarToken):
            first, end = token.start_mark.index, token.end_mark.index
            letters[first:end] = " " * len(letters[first:end])
    return [each.rstrip() for each in re.findall(r"#.*", "".join(letters))]


class _AsTyped(VersionedResolver):
    """A plain scalar is text, so that 0.50, 010 and no are written back as they were."""

    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        if kind is ScalarNode and value not in ("", "<<"):
            return self.DEFAULT_SCALAR_TAG
        return super().resolve(kind, value, implicit)


def _editor() -> YAML:
    editor = YAML()
    editor.Resolver, editor.preserve_quotes, editor.width = _AsTyped, True, 100_000
    editor.indent(mapping=2, sequence=4, offset=2)
    return editor
