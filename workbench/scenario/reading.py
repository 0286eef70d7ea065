"""Reading a scenario file, or the scenario inside a saved result."""

import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from workbench.core import limits
from workbench.core.decoding import decode, read_bytes
from workbench.core.errors import Problem, ScenarioError, located, quoted, refusal
from workbench.core.plain import plain, yaml_text
from workbench.keys.names import as_written
from workbench.scenario.document import Source, from_python
from workbench.scenario.yaml_tree import parse_yaml

RESULT_FORMAT = 1
_START_OF_RESULT = re.compile(rb'\W*"format"')


def read_scenario(path: Path) -> Source:
    try:
        text, saved = _contents(path)
        return replace(Source(saved) if saved is not None else parse_scenario(text), file=str(path))
    except ScenarioError as error:
        raise located(error, str(path), {}) from None


def scenario_text(path: Path) -> str:
    """As it was typed or, of a saved result, as it would be."""
    try:
        text, saved = _contents(path)
    except ScenarioError as error:
        raise located(error, str(path), {}) from None
    return text if saved is None else yaml_text(plain(as_written(saved)))


def parse_scenario(text: str) -> Source:
    document, lines, problems = parse_yaml(text)
    if document is None and not problems:
        raise ScenarioError("is empty; `workbench new` prints a scenario to start from")
    if not isinstance(document, dict):
        raise ScenarioError(*problems, "is not a scenario: it has no lines such as `design:`")
    return Source(document, "", lines, problems)


def _contents(path: Path) -> tuple[str, dict[str, Any] | None]:
    """Its text and, if it is a saved result, the scenario of that."""
    raw = read_bytes(path, limits.SCENARIO_BYTES)
    if len(raw) > limits.SCENARIO_BYTES and _START_OF_RESULT.match(raw):
        raw = read_bytes(path, limits.RESULT_BYTES)
    most = limits.RESULT_BYTES if _START_OF_RESULT.match(raw) else limits.SCENARIO_BYTES
    _require_size(raw, most)
    text = decode(raw)
    saved = _as_json(text)
    if is_result(saved):
        return text, scenario_of_result(saved)
    _require_size(raw, limits.SCENARIO_BYTES)
    return text if saved is None else text.expandtabs(2), None


def is_result(document: Any) -> bool:
    return isinstance(document, dict) and {"scenario", "rows"} <= set(document)


def scenario_of_result(result: dict[str, Any]) -> dict[str, Any]:
    if result.get("format") != RESULT_FORMAT:
        message = f"{quoted(result.get('format'))} is a result format that this version cannot read"
        raise refusal("format", message)
    if not isinstance(result["scenario"], dict):
        raise refusal("scenario", "must be a mapping of keys to values")
    return from_python(result["scenario"])


def _require_size(raw: bytes, most: int) -> None:
    if len(raw) > most:
        raise ScenarioError(Problem(f"is larger than the limit of {most:,} bytes"))


def _as_json(text: str) -> Any:
    try:
        return json.loads(text) if text.lstrip().startswith("{") else None
    except (ValueError, RecursionError):
        return None
