"""YAML events to nested mappings, with lines kept and the traps of YAML caught.

PyYAML's own loader would keep the last of two equal keys, read `010` as 8, `no` as false and
`[0,5, 1]` as three numbers, and expand aliases without limit.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import yaml

from workbench.core import limits
from workbench.core.errors import Problem, ScenarioError
from workbench.keys.names import join, key_of
from workbench.scenario.document import SECTIONS, TEXT_KEYS, TOO_DEEP, TOO_MANY, Unquoted

_MAY_BE_EMPTY = ("", *SECTIONS, "sweep", "expect", *TEXT_KEYS)
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


class _Node(NamedTuple):
    value: Any
    line: int  # from 0
    start: int
    end: int
    size: int = 1

    def touches(self, later: "_Node") -> bool:
        """Whether only a comma lies between them."""
        return (self.line, self.end + 1) == (later.line, later.start)

    @property
    def is_empty(self) -> bool:
        return isinstance(self.value, Unquoted) and not self.value

    @property
    def is_digits(self) -> bool:
        return isinstance(self.value, Unquoted) and bool(re.fullmatch(r"[-−+]?\d+%?", self.value))

    @property
    def is_open_call(self) -> bool:
        return isinstance(self.value, Unquoted) and self.value.count("(") > self.value.count(")")

    def joined(self, later: "_Node") -> "_Node":
        return self._replace(value=Unquoted(f"{self.value},{later.value}"), end=later.end)


def parse_yaml(text: str, path: str = "") -> tuple[Any, dict[str, int], list[Problem]]:
    """The value, the line of each dotted key under `path`, and the problems found."""
    builder = _Builder(text)
    return builder.document(path), builder.lines, builder.problems


class _Builder:
    def __init__(self, text: str) -> None:
        self.lines: dict[str, int] = {}
        self.problems: list[Problem] = []
        self._text = [self._tidied(line, number) for number, line in enumerate(text.split("\n"))]
        self._events: Iterator[Any] = yaml.parse("\n".join(self._text), _LOADER)
        self._anchors: dict[str, _Node] = {}
        self._values = 0

    def document(self, path: str) -> Any:
        roots: list[_Node] = []
        try:
            for event in self._events:
                if isinstance(event, yaml.NodeEvent):
                    roots.append(self._node(event, path, 0))
                    if roots[-1].is_empty:
                        roots.pop()
                    elif len(roots) > 1:
                        raise self._fatal(
                            "holds a second scenario; use a file for each", roots[1].line
                        )
        except yaml.MarkedYAMLError as error:
            raise self._syntax_error(error) from None
        except (yaml.YAMLError, UnicodeError):
            odd = (
                n for n, line in enumerate(self._text) if not line.replace("\t", "").isprintable()
            )
            raise self._fatal("has a control character", next(odd, 0)) from None
        return roots[0].value if roots else None

    def _tidied(self, line: str, number: int) -> str:
        line = re.sub(r"(?<=[:,-])[\t\xa0]+", " ", line.rstrip(" \t\xa0"))
        content = line.lstrip(" \t\xa0")
        indent = line[: len(line) - len(content)]
        if "\t" in indent and not content.startswith("#"):
            self._note("is indented with a tab; use spaces", "", number)
        return indent.replace("\xa0", " ").replace("\t", "  ") + content

    def _node(self, event: Any, path: str, depth: int) -> _Node:
        line, before = event.start_mark.line, self._values
        if isinstance(event, yaml.AliasEvent) and event.anchor not in self._anchors:
            raise self._fatal(f"*{event.anchor} refers to no earlier &{event.anchor}", line)
        alias = self._anchors[str(event.anchor)] if isinstance(event, yaml.AliasEvent) else None
        self._values += alias.size if alias else 1
        if depth > limits.NESTING or self._values > limits.VALUES:
            raise self._fatal(TOO_DEEP if depth > limits.NESTING else TOO_MANY, line)
        if alias:
            return alias._replace(line=line)
        if event.tag:
            self._note("has a YAML tag (a word that starts with !); remove or quote it", path, line)
        if isinstance(event, yaml.ScalarEvent):
            value: Any = event.value if event.style else Unquoted(event.value)
            value = None if not event.style and value in ("~", "null", "Null", "NULL") else value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(path, depth, bool(event.flow_style))
        else:
            value = self._mapping(path, depth, event.flow_style)
        node = _Node(
            value, line, event.start_mark.column, event.end_mark.column, self._values - before
        )
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _until_end(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _sequence(self, path: str, depth: int, is_flow: bool) -> list[Any]:
        items: list[_Node] = []
        for event in self._until_end():
            item = self._node(event, path, depth + 1)
            if is_flow and items and items[-1].is_open_call:  # fleming-harrington(0, 1)
                item = items.pop().joined(item)
            items.append(item)
        if is_flow:
            self._check_commas(items, path)
        return [item.value for item in items]

    def _check_commas(self, items: list[_Node], path: str) -> None:
        pairs = list(pairwise(items))
        mixed = not all(first.touches(second) for first, second in pairs)
        for first, second in pairs:
            if first.is_digits and second.is_digits and first.touches(second):
                padded = len(second.value) > 1 and second.value[0] == "0"
                if mixed or padded or (first.value == "0" and len(items) == 2):
                    message = (
                        f"{first.value},{second.value} in a list may be one number or two; write"
                        " decimals with a point, and put a space after each comma between numbers"
                    )
                    return self._note(message, path, first.line)
        return None

    def _mapping(self, path: str, depth: int, is_flow: bool) -> dict[Any, Any]:
        entries: list[tuple[_Node, _Node]] = []
        for event in self._until_end():
            key = self._node(event, path, depth + 1)
            if not isinstance(key.value, str):
                raise self._fatal("has a key that is not a word or a number", key.line)
            value = self._node(next(self._events), join(path, key_of(key.value)), depth + 1)
            if is_flow and value.is_empty:
                key, value = self._rejoined(entries, key, value)
            entries.append((key, value))
        mapping: dict[Any, Any] = {}
        seen: dict[Any, int] = {}
        for key, value in entries:
            name = key_of(str(key.value))
            if name == "<<" and isinstance(value.value, dict):
                mapping = value.value | mapping
            elif name in seen:
                self._note(
                    f"is given twice, first on line {seen[name]}", join(path, name), key.line
                )
            else:
                seen[name] = self.lines[join(path, name)] = key.line + 1
                mapping[name] = self._checked(join(path, name), key, value)
        return mapping

    def _rejoined(
        self, entries: list[tuple[_Node, _Node]], key: _Node, empty: _Node
    ) -> tuple[_Node, _Node]:
        """Inside braces, YAML splits `n: 1,000` at the comma and does not split `6:0.5` at all."""
        if entries and isinstance(entries[-1][1].value, Unquoted):
            last = entries[-1][1]
            if last.is_open_call or (last.touches(key) and key.is_digits):
                return entries.pop()[0], last.joined(key)
        name, colon, value = key.value.partition(":")
        if not colon:
            return key, empty
        return key._replace(value=name), key._replace(value=Unquoted(value))

    def _checked(self, path: str, key: _Node, value: _Node) -> Any:
        is_text = path in TEXT_KEYS and isinstance(value.value, Unquoted)
        swallowed = (
            re.search(r"\s(#\d+)", self._text[key.line]) if value.is_empty or is_text else None
        )
        if swallowed and (is_text or path not in _MAY_BE_EMPTY):
            cure = (
                "put the text in quotes"
                if is_text
                else f"a pattern is written royston-{swallowed[1][1:]}"
            )
            self._note(f"{swallowed[1]} starts a comment, and so is lost; {cure}", path, key.line)
        elif value.is_empty and path not in _MAY_BE_EMPTY:
            self._note("has no value", path, key.line)
        return None if value.is_empty else value.value

    def _syntax_error(self, error: yaml.MarkedYAMLError) -> ScenarioError:
        opened = (
            error.context_mark
            if "flow" in str(error.context) or "scann" in str(error.context)
            else None
        )
        mark = opened or error.problem_mark
        line = min(mark.line if mark else 0, len(self._text) - 1)
        hint = "check the indentation, brackets and quotes"
        if re.search(r"[\[,]\s*#\d", self._text[line]):
            hint = "# starts a comment; a pattern is written royston-1"
        elif re.search(r": .*: ", self._text[line]) and "{" not in self._text[line]:
            hint = "text with a colon in it needs quotes"
        for near in range(max(line - 1, 0), line + 1):
            if re.match(r"\s*[\w-]+(:[^\s/]|\s*=)", self._text[near]):
                line, hint = near, "a key is followed by a colon and a space"
        return self._fatal(f"is not valid YAML ({error.problem}); {hint}", line)

    def _note(self, message: str, path: str, line: int) -> None:
        self.problems.append(Problem(message, path, line + 1))

    def _fatal(self, message: str, line: int) -> ScenarioError:
        return ScenarioError(*self.problems, Problem(message, line=line + 1))
