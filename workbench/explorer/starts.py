"""What the page can start from: a template, a real trial, or the user's file."""

from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import yaml

from workbench.core import limits
from workbench.core.errors import Problem, ScenarioError
from workbench.scenario import templates
from workbench.scenario.reading import scenario_text

_USUAL_TEMPLATE = "sequential-survival"


class Start(NamedTuple):
    title: str
    file: str  # the name that it is downloaded under
    text: str


def first_start(file: Path | None) -> Start:
    """A file opens with its faults, which the page then shows."""
    if file is None:
        return _template(_USUAL_TEMPLATE)
    text = scenario_text(file)
    if len(text.encode()) > limits.EXPLORER_BYTES:
        message = f"is larger than the explorer's limit of {limits.EXPLORER_BYTES:,} bytes"
        raise ScenarioError(Problem(message, file=str(file)))
    is_yaml = file.suffix.lower() in (".yaml", ".yml")
    return Start(file.name, file.name if is_yaml else f"{file.stem}.yaml", text)


def starts_by_topic(first: Start) -> dict[str, list[Start]]:
    found = {topic: list(map(_template, names)) for topic, names in templates.BY_QUESTION.items()}
    is_own = not any(first in each for each in found.values())
    return {"Your file": [first] if is_own else [], **found, "Real trials": _trials()}


def _template(name: str) -> Start:
    return Start(f"{name}: {templates.summary(name)}", f"{name}.yaml", templates.template(name))


def _trials() -> list[Start]:
    folder = files("workbench") / "trials"
    # It is a link, which a checkout on Windows may have as a plain file.
    entries = folder.iterdir() if folder.is_dir() else ()
    texts = {each.name: each.read_text("utf-8") for each in entries if each.name.endswith(".yaml")}
    found = [Start(yaml.safe_load(text)["name"], name, text) for name, text in texts.items()]
    return sorted(found, key=lambda each: each.title.lower())
