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
from ruamel.yaml.error import CommentMark, YAMLError
from ruamel.yaml.nodes import ScalarNode
from ruamel.yaml.resolver import VersionedResolver
from ruamel.yaml.scalarstring import LiteralScalarString
from ruamel.yaml.tokens import CommentToken

from workbench.contracts.registry import keys_of, method_of
from workbench.core.errors import Problem, ScenarioError, problems_of, quoted
from workbench.explorer.messages import Change
from workbench.keys.names import key_of, name_of
from workbench.scenario.document import OPEN_SECTIONS, TEXT_KEYS, Unquoted
from workbench.scenario.yaml_tree import parse_yaml

KeyPath = tuple[str, ...]

_METHOD = "endpoint", "method"
_PREAMBLE = re.compile(r"(?:[ \t]*(?:#.*)?\n)*---[ \t]*(?:#.*)?\n")  # ruamel.yaml would drop it.
_TAB_AS_SPACE = re.compile(r"(?<=[:,-])[\t\xa0]+|\t+(?=#|$)", re.MULTILINE)  # It would refuse it.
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
    document, _, problems = parse_yaml(text)
    if problems or not isinstance(document or {}, dict):
        raise ScenarioError("cannot be changed until the YAML is mended")
    return assigned(text, _assignments(document or {}, change))


def assigned(text: str, assignments: Sequence[tuple[KeyPath, Any]]) -> str:
    """ruamel.yaml reads a few things otherwise than a scenario does, so its work is checked."""
    expected = json.loads(json.dumps(parse_yaml(text)[0] or {}))  # An alias is no longer one.
    preamble = found[0] if (found := _PREAMBLE.match(text)) else ""
    editor, written = _editor(), io.StringIO()
    try:
        tree = editor.load(_TAB_AS_SPACE.sub(" ", text[len(preamble) :]))
        tree = tree if isinstance(tree, CommentedMap) else CommentedMap()
        for path, value in assignments:
            stays = value is None and _has_comment(tree, path)
            _assign(expected, path, parse_yaml(typed_text(value))[0], stays)
            _assign(tree, path, None if value is None else _node(editor, path, value), stays)
        editor.dump(tree, written)
        new = with_comments_of(text, preamble + (written.getvalue() if tree else ""))
    except (YAMLError, yaml.YAMLError, KeyError):
        raise ScenarioError(_NOT_EDITABLE) from None
    if _values(parse_yaml(new)[0] or {}) != _values(expected):
        raise ScenarioError(_NOT_EDITABLE)
    return new


def _node(editor: YAML, path: KeyPath, value: object) -> Any:
    if path[0] in TEXT_KEYS and "\n" in str(value):
        return LiteralScalarString(str(value))
    return editor.load(typed_text(value))


def _assignments(document: dict[str, Any], change: Change) -> list[tuple[KeyPath, Any]]:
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
        for key in value.keys() & _mapping_at(document, path).keys():
            raise ScenarioError(f"has {quoted(name_of(key))} already")
        return [((*path, name_of(key)), each) for key, each in value.items()]
    left_over = _left_over(document.get("endpoint"), value) if path == _METHOD else []
    return [(path, value), *((("endpoint", key), None) for key in left_over)]


def _mapping_at(document: Any, path: KeyPath) -> dict[Any, Any]:
    for name in path:
        document = document.get(key_of(name)) if isinstance(document, dict) else None
    return document if isinstance(document, dict) else {}


def _left_over(endpoint: object, method: object) -> list[str]:
    with suppress(ScenarioError):  # An unknown method is reported with the scenario's problems.
        known = {"method", *keys_of(method_of({"method": method})).known_keys()}
        return [key for key in endpoint if key not in known] if isinstance(endpoint, dict) else []
    return []


def _assign(root: dict[Any, Any], path: KeyPath, value: Any, stays: bool) -> None:
    """A cleared key that `stays` is null, which counts as absent. An emptied section goes."""
    *parents, last = path
    section = root
    for name in parents:
        key = _own_key(section, name)
        if not isinstance(section.get(key), dict):
            if value is None:
                return
            _put(section, key, type(root)())
        section = section[key]
    key = _own_key(section, last)
    if value is None and not stays:
        section.pop(key, None)
    else:
        _put(section, key, "null" if value is None and isinstance(root, CommentedMap) else value)
    is_emptied = value is None and all(each in (None, "null") for each in section.values())
    if is_emptied and len(parents) == 1:
        del root[_own_key(root, parents[0])]


def _put(section: dict[Any, Any], key: Any, value: Any) -> None:
    """ruamel.yaml holds the lines that head the next section as a comment on the last key here."""
    is_new = isinstance(section, CommentedMap) and key not in section
    heading = _comment_on_last(section) if is_new and value != {} else None
    section[key] = value
    own, _, below = heading.value.partition("\n") if heading else ("", "", "")
    if heading and below and isinstance(section, CommentedMap):
        heading.value = f"{own}\n"
        section.ca.items[key] = [None, None, CommentToken(f"\n{below}", CommentMark(0)), None]


def _comment_on_last(section: Any) -> Any:
    if not (isinstance(section, CommentedMap) and section) or section.fa.flow_style():
        return None
    last = next(reversed(section))
    return _comment_on_last(section[last]) or section.ca.items.get(last, [None] * 4)[2]


def _own_key(section: Mapping[Any, Any], name: str) -> Any:
    return next((key for key in section if key_of(key) == key_of(name)), name)


def _has_comment(tree: CommentedMap, path: KeyPath) -> bool:
    """Only a key of the workbench may stay as null: one of the user's names would be an entry."""
    section = tree.get(_own_key(tree, path[0]))
    if len(path) != 2 or path[0] in OPEN_SECTIONS or not isinstance(section, CommentedMap):
        return False
    return _own_key(section, path[1]) in section.ca.items


def _values(node: Any) -> Any:
    if isinstance(node, dict):
        return {key_of(key): _values(each) for key, each in node.items() if each is not None}
    return [_values(each) for each in node] if isinstance(node, list) else node


def with_comments_of(old: str, new: str) -> str:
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
